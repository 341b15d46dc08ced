import { DataflowMember } from '../dataflow/member.ts';
import type { Job } from './job.ts';
import type { Member } from './member.ts';
import type { NodeEngine } from './node-engine.ts';
import { NodeMember } from './node-member.ts';

/** A node with the kind of processor that the job's program needs. */
export function createNode(id: number, job: Job, engine: NodeEngine): Member {
  const { program } = job;
  return program.kind === 'dataflow'
    ? new DataflowMember(id, { ...job, program }, engine)
    : new NodeMember(id, { ...job, program }, engine);
}
