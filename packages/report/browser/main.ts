import type { Content } from '../src/content.ts';
import { comparisonPage } from './comparison.ts';
import { element, type Child } from './dom.ts';
import { runPage } from './run/page.ts';
import { trafficPage } from './traffic.ts';

function draw(content: Content): Child[] {
  switch (content.kind) {
    case 'run':
      return runPage(content);
    case 'comparison':
      return comparisonPage(content);
    case 'traffic':
      return trafficPage(content);
  }
}

const content = JSON.parse(document.getElementById('content')!.textContent) as Content;
document.body.append(element('main', {}, ...draw(content)));
document.title = `${document.querySelector('h1')!.textContent} · Floe`;
