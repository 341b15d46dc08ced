import type { WebSocket } from 'ws';
import {
  fatTree,
  fromPageSchema,
  type DashboardView,
  type FromPage,
  type ToPage,
} from '@floe/machine';
import { AS_JSON, Channel } from '../wire/channel.ts';
import { isSameSecret } from '../wire/credentials.ts';

/** A page that takes nothing of what it is sent is treated as gone. */
const MOST_UNSENT_BYTES = 64 * 2 ** 20;

export type Wish = Exclude<FromPage, { type: 'hello' }>;

export interface ViewerEvents {
  admitted(): void;
  refused(reason: string): void;
  wishes(wish: Wish): void;
  left(): void;
}

/** One open page. A browser cannot set a WebSocket's headers, so its first frame bears the token. */
export class Viewer {
  private readonly channel: Channel<FromPage, ToPage>;
  private treeNodes = 0;

  constructor(socket: WebSocket, token: string, events: ViewerEvents) {
    let admitted = false;
    const refuse = (reason: string) => {
      events.refused(reason);
      this.channel.refuse(reason);
    };
    const receive = (frame: FromPage) => {
      if (admitted)
        return frame.type === 'hello' ? refuse('a page says hello once') : events.wishes(frame);
      if (frame.type !== 'hello' || !isSameSecret(frame.token, token))
        return refuse('the token is wrong or missing');
      admitted = true;
      events.admitted();
    };
    const closed = () => events.left();
    this.channel = new Channel(socket, fromPageSchema, { receive, closed }, AS_JSON);
    this.channel.expectGreeting();
  }

  send(frame: ToPage): void {
    if (this.channel.backlog > MOST_UNSENT_BYTES) this.channel.cut('the page is not reading');
    else this.channel.send(frame);
  }

  show(view: DashboardView, nodes: number): void {
    if (nodes !== this.treeNodes) this.send({ type: 'tree', links: fatTree(nodes).links });
    this.treeNodes = nodes;
    this.send({ type: 'view', view });
  }

  close(): void {
    this.channel.close();
  }
}
