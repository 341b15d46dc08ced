import type { ToPage } from '@floe/machine';
import { element } from '../dom.ts';
import { Connection } from './connection.ts';
import { JobLists } from './jobs.ts';
import { MachineSection } from './machine.ts';
import { OrderForm } from './order-form.ts';
import { showReport, type Report } from './report-dialog.ts';
import { knownToken, SignIn } from './sign-in.ts';
import { setText } from './widgets.ts';

const CONDITIONS = {
  locked: 'Not connected',
  connecting: 'Connecting…',
  live: 'Live',
  lost: 'The launcher does not answer. Trying again…',
  over: 'The run has ended',
};

const connection = new Connection({
  receive,
  lost: () => enter('lost'),
  refused: (reason) => askForToken(`Refused: ${reason}.`),
});
const signIn = new SignIn(connect);
const machine = new MachineSection(connection.send);
const jobs = new JobLists((job) => connection.send({ type: 'cancel', job }), openReport);
const status = element('span', { role: 'status' });
const problem = element('p', { class: 'problem', role: 'alert' });
const ordering = element('div', {});
const board = element('div', { hidden: '' }, ordering, machine.root, problem, jobs.root);

let welcome: Extract<ToPage, { type: 'welcome' }> | undefined;
let form: OrderForm | undefined;
/** What a launcher that lives for one job leaves behind. */
let lastReport: Report | undefined;

function enter(condition: keyof typeof CONDITIONS): void {
  setText(status, CONDITIONS[condition]);
  status.className = condition;
  board.inert = condition === 'lost' || condition === 'connecting';
}

function connect(token: string): void {
  enter('connecting');
  connection.open(token);
}

function askForToken(why?: string): void {
  enter('locked');
  board.hidden = true;
  signIn.ask(why);
}

function openReport(job: number): void {
  if (lastReport) showReport(lastReport);
  else connection.send({ type: 'report', job });
}

function greet(next: NonNullable<typeof welcome>): void {
  if (welcome && welcome.version !== next.version) return location.reload();
  // A form that is half filled in outlives a reconnection.
  if (next.menu && next.nodes !== welcome?.nodes) {
    form = new OrderForm(next.menu, next.nodes, (order) =>
      connection.send({ type: 'start', order }),
    );
    ordering.replaceChildren(form.root);
  }
  welcome = next;
  form?.settle();
  signIn.root.hidden = true;
  enter('live');
}

function receive(frame: ToPage): void {
  const standing = Boolean(welcome?.menu);
  switch (frame.type) {
    case 'welcome':
      return greet(frame);
    case 'tree':
      return machine.tree.build(frame.links);
    case 'view':
      board.hidden = false;
      machine.show(frame.view, standing);
      return jobs.show(frame.view);
    case 'queued':
      return form?.settle();
    case 'refusal':
      if (frame.of === 'start') return form?.settle(`Not started: ${frame.reason}`);
      return setText(problem, `Not done: ${frame.reason}.`);
    case 'report':
      if (!standing) lastReport = frame;
      else if (!document.querySelector('dialog')) showReport(frame);
      return;
    case 'farewell':
      connection.close();
      return enter('over');
  }
}

function begin(): void {
  const token = knownToken();
  if (token === null) askForToken();
  else connect(token);
}

document.title = 'Dashboard · Floe';
const heading = element('header', {}, element('h1', {}, 'Floe'), status);
document.body.append(element('main', {}, heading, signIn.root, board));
board.addEventListener('click', () => setText(problem, ''));
addEventListener('hashchange', begin);
begin();
