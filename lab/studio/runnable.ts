/** Whether a file of the examples or the manual is a whole scenario that needs nothing of Node. */
export const runsInStudio = (source: string): boolean =>
  /^export default scenario\(/m.test(source) &&
  !/from '(node:|sideband\/(outside|lab|compiler))/.test(source);
