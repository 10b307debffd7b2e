import { ReflectionKind } from 'typedoc';
import { isExported } from './contents.js';

const hasComment = (reflection) =>
  [
    reflection,
    reflection.getSignature,
    ...(reflection.signatures ?? []),
    ...(reflection.type?.declaration?.signatures ?? []),
  ].some((each) => each?.comment?.summary.length > 0);

/** The exports and options that have no doc comment. Nothing else describes them. */
export function undescribed(project) {
  return project.children
    .flatMap(({ children }) => children)
    .filter((each) => isExported(each) && !each.kindOf(ReflectionKind.Reference))
    .flatMap((each) => [each, ...(each.name.endsWith('Options') ? (each.children ?? []) : [])])
    .filter((each) => !hasComment(each))
    .map((each) => each.getFriendlyFullName());
}
