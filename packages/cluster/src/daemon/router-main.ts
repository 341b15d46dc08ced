import { runDaemon } from './daemon.ts';
import { routerRole } from './router-role.ts';

await runDaemon(routerRole);
