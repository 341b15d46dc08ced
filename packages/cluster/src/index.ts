export { isKeptAlive, keepAlive } from './daemon/keeper.ts';
export { nodeRole } from './daemon/node-role.ts';
export { routerRole } from './daemon/router-role.ts';
export { runStandingDaemon } from './daemon/standing-daemon.ts';
export type { DashboardPages } from './dashboard/dashboard.ts';
export { runOnLocalCluster } from './engine.ts';
export { placeMembers } from './launcher/local-daemons.ts';
export { standingCluster } from './service/client.ts';
export {
  LauncherUnreachable,
  visitRouters,
  type RouterRequest,
  type RouterVisit,
} from './service/router-client.ts';
export type { BuiltInJobs } from './service/orders.ts';
export { serve } from './service/service.ts';
export { LOOPBACK, parseAddress } from './wire/address.ts';
