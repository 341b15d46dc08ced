export { FrameletController, type SavedTasks } from './controller.ts';
export { mayMove, NOWHERE, RESULT, type Effects, type Framelet } from './framelet.ts';
export { newTaskCounters, type TaskCounters, type TaskHost } from './host.ts';
export { taskMessages, type TaskMessage } from './messages.ts';
export { frameletTableWith, taskMutants } from './mutants.ts';
export { SCHEDULING_POLICIES } from './policies.ts';
export { TaskScheduler, type Scheduling } from './scheduler.ts';
export { SpillOverflow } from './store.ts';
export { frameletTable, type FrameletTable } from './table.ts';
