import { runDaemon } from './daemon.ts';
import { nodeRole } from './node-role.ts';

await runDaemon(nodeRole);
