import { runLocalDaemon } from './local-daemon.ts';
import { routerRole } from './router-role.ts';

await runLocalDaemon(routerRole);
