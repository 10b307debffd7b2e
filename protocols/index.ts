// The entry point `sideband/protocols`. Whatever is exported here is supported for good.

// Layers and the MAC toolkit
export type { Delivery, Layer, Outcome } from './layer.js';
export { QueuedLayer, type Job, type QueuedLayerOptions } from './queued-layer.js';
export type { LayerStatistics } from './ticket.js';
export { Receipt, type SendOptions } from './send-options.js';
export { RadioMac, type Access, type AckOptions, type RadioMacOptions } from './mac/radio-mac.js';
export { DELIVERY, type DeliveryWake } from './inbox.js';

// Textbook protocols
export { aloha, type AlohaOptions } from './mac/aloha.js';
export { csma, type CsmaOptions } from './mac/csma.js';
export { maca, type MacaOptions } from './mac/maca.js';
export { tdma, type TdmaOptions } from './mac/tdma.js';
export { csmaCd, type CsmaCdOptions } from './mac/csma-cd.js';
export { tokenRing, type TokenRingOptions } from './mac/token-ring.js';
export { treeResolution, type TreeResolutionOptions } from './mac/tree.js';
export { pointToPoint } from './mac/point-to-point.js';
export type { LinkPair, WiredOptions } from './mac/wired.js';
export { alternatingBit } from './arq/alternating-bit.js';
export { goBackN } from './arq/go-back-n.js';
export { selectiveRepeat } from './arq/selective-repeat.js';
export type { ArqOptions, ArqWindowOptions } from './arq/endpoint.js';
export { infinitePopulation, type PopulationOptions } from './mac/population.js';

// IEEE 802.15.4
export { wpan, type WpanMac, type WpanOptions } from './mac/wpan/mac.js';
export { wpanPhy, type WpanPhy, type WpanPhyPib } from './mac/wpan/phy.js';
export type { WpanPhyOptions } from './mac/wpan/phy-options.js';
export { decodeWpanFrame } from './mac/wpan/decode.js';
export { encodeWpanFrame } from './mac/wpan/encode.js';
export type { WpanPending } from './mac/wpan/answer.js';
export type { WpanAddress, WpanBeacon, WpanFields, WpanFrame } from './mac/wpan/frame.js';
export type { WpanPib } from './mac/wpan/pib.js';
export type {
  WpanAssociateConfirm,
  WpanAssociateRequest,
  WpanConfirm,
  WpanDataConfirm,
  WpanDataIndication,
  WpanDataRequest,
  WpanEvents,
  WpanGtsRequest,
  WpanPanDescriptor,
  WpanScanConfirm,
  WpanScanRequest,
  WpanStartRequest,
  WpanStatus,
} from './mac/wpan/primitives.js';

// TSCH and RPL
export { tsch, type TschMac } from './mac/tsch/mac.js';
export type { TschOptions } from './mac/tsch/options.js';
export {
  minimalSchedule,
  orchestraSchedule,
  type TschCell,
  type TschSchedule,
} from './mac/tsch/schedules.js';
export { rpl, type RplLayer } from './net/rpl/rpl.js';
export type { RplOptions } from './net/rpl/options.js';

// IEEE 802.11
export { wifi, type WifiMac } from './mac/wifi/dcf.js';
export type { WifiFrame } from './mac/wifi/frames.js';
export type { WifiOptions } from './mac/wifi/options.js';

// LoRa and LoRaWAN
export { loraPhy, type LoraPhy, type LoraPhyOptions } from './mac/lora/phy.js';
export { lorawan, type LorawanDevice, type LorawanOptions } from './mac/lora/device.js';
export { lorawanGateway, type LorawanGateway, type LorawanGatewayOptions } from './mac/lora/gateway.js';
export { lorawanServer, type LorawanServer, type LorawanServerOptions } from './mac/lora/server.js';
export { EU868, type LorawanRegion } from './mac/lora/region.js';
export type { LoraFrame } from './mac/lora/frame.js';

// Sensor MACs
export { bMac } from './mac/sensor/b-mac.js';
export { xMac } from './mac/sensor/x-mac.js';
export { sMac, type SMacOptions } from './mac/sensor/s-mac.js';
export { tMac, type TMacOptions } from './mac/sensor/t-mac.js';
export { sift, type SiftOptions } from './mac/sensor/sift.js';
export { SENSOR_RADIO } from './mac/sensor/radio.js';
export type { LowPowerListeningOptions } from './mac/sensor/low-power-listening.js';
export type { ScheduledMacOptions } from './mac/sensor/scheduled-mac.js';
export type { SensorMacOptions } from './mac/sensor/mote.js';

// Network layer
export { multiplex } from './net/multiplex.js';
export type { AddressedLayer } from './net/upper-side.js';
export { interfaces } from './net/interfaces.js';
export { arp, type ArpLayer, type ArpOptions } from './net/arp.js';
export { flooding, gossip, type FloodingOptions, type GossipOptions } from './net/flooding.js';
export { neighbourDiscovery } from './net/neighbours.js';
export type { Neighbour, NeighbourDiscoveryOptions, Neighbourhood } from './net/neighbours.js';
export { collectionTree, type CollectionTreeLayer, type CollectionTreeOptions } from './net/collection.js';
export { aodv, type AodvLayer } from './net/aodv.js';
export type { AodvOptions } from './net/aodv-options.js';
export { geographic, type GeographicOptions } from './net/geographic.js';

// Queues, bridges, routing by tables, and transport
export { queueing, type Discipline, type QueueingLayer, type QueueingOptions } from './queueing/queueing.js';
export { dropTail, fairQueueing, red, tokenBucket } from './queueing/disciplines.js';
export type {
  DropTailOptions,
  FairQueueingOptions,
  RedOptions,
  TokenBucketOptions,
} from './queueing/disciplines.js';
export { bridge, type BridgeLayer, type BridgeOptions } from './net/bridge.js';
export type { BridgePortState, SpanningTreeOptions } from './net/spanning-tree.js';
export { distanceVector, type DistanceVectorOptions } from './net/distance-vector.js';
export { linkState, type LinkStateOptions } from './net/link-state.js';
export type { Route, TableRoutingLayer, TableRoutingOptions } from './net/table-router.js';
export { reno, type RenoLayer, type RenoOptions } from './transport/reno.js';

// Localization
export { multilaterate } from './localization/multilaterate.js';
export type { PositionFix, MultilaterateOptions, MeasuredRange } from './localization/multilaterate.js';
export { idealRanging, signalStrengthRanging } from './localization/ranging.js';
export type { IdealRangingOptions, Ranging, SignalStrengthRangingOptions } from './localization/ranging.js';
export { timeOfFlightRanging, type TimeOfFlightRangingOptions } from './localization/time-of-flight.js';
export { positionError } from './localization/localizer.js';
export { localizationResults } from './localization/results.js';
export type { Localizer, LocalizerOptions } from './localization/localizer.js';
export { beaconPositioning, type BeaconPositioningOptions } from './localization/beacon-positioning.js';
export { dvHop } from './localization/dv-hop.js';
export type { MultiHopOptions } from './localization/survey.js';
export type { RefinementOptions } from './localization/refinement.js';
export { robustPositioning, type RobustPositioningOptions } from './localization/robust-positioning.js';
export { nHopMultilateration, type NHopMultilaterationOptions } from './localization/n-hop.js';
export { euclideanPositioning, type EuclideanPositioningOptions } from './localization/euclidean.js';
export { statisticalPositioning, type StatisticalPositioningOptions } from './localization/statistical.js';

// Channels
export { chaseCombining, type ChaseOptions } from './channels/chase-combining.js';
export { successiveCancellation, type CancellationOptions } from './channels/cancellation.js';
export { decodesTogether } from './channels/combining.js';
export {
  deliveryTable,
  sirMatrix,
  type DeliveryTableOptions,
  type SirMatrixOptions,
} from './channels/tables.js';

// Real radios
export { CC2420, NRF52840 } from './radios/wpan-chips.js';
export { sx1276, type Sx1276Options } from './radios/sx1276.js';
export type { MeasuredLink } from './channels/link-history.js';
export { MeasuredChannel, type MeasuredChannelOptions } from './channels/measured-channel.js';
