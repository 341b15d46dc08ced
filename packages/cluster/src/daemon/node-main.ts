import { runLocalDaemon } from './local-daemon.ts';
import { nodeRole } from './node-role.ts';

await runLocalDaemon(nodeRole);
