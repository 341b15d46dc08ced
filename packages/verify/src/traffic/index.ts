export { isPacketSize, MAX_PACKET_BYTES, MIN_PACKET_BYTES } from '@floe/fabric';
export { NETWORK_COSTS, networkNames, networks, type NetworkName } from './networks.ts';
export { patternNames, patterns, type PatternName } from './patterns.ts';
export { sweep, type Sweep, type TrafficConfig } from './sweep.ts';
