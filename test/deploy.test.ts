import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StatefulSet } from 'kubernetes-models/apps/v1/StatefulSet';
import { NetworkPolicy } from 'kubernetes-models/networking.k8s.io/v1/NetworkPolicy';
import { Service } from 'kubernetes-models/v1/Service';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { floe, ROOT } from './floe.ts';

const committed = (path) => readFileSync(join(ROOT, path), 'utf8');

test.each([
  ['docker-compose.yml', 'compose'],
  ['deploy/compose-16.yml', 'compose --nodes 16 --context ..'],
  ['deploy/kubernetes.yaml', 'kubernetes'],
])('%s is what "floe deploy %s" prints', async (path, words) => {
  await expect((await floe('deploy', words)).stdout).toMatchFileSnapshot(join(ROOT, path));
});

test("only the launcher's port is published, and only on loopback", () => {
  const { services } = parse(committed('docker-compose.yml'));
  expect(Object.keys(services)).toEqual(['launcher', 'n0', 'n1', 'n2', 'n3', 'r0-0']);
  expect(Object.values(services).flatMap(({ ports }) => ports ?? [])).toEqual([
    '127.0.0.1:7070:7070',
  ]);
});

test("the Kubernetes manifests fit the API's published schema", async () => {
  const kinds = { Service, StatefulSet, NetworkPolicy };
  const texts = [
    committed('deploy/kubernetes.yaml'),
    (await floe('deploy kubernetes --nodes 13')).stdout,
  ];
  const objects = texts.flatMap((text) =>
    parseAllDocuments(text).map((document) => document.toJS()),
  );
  expect(objects).toHaveLength(7 + 11);
  for (const object of objects) new kinds[object.kind](object).validate();
  const broken = structuredClone(objects.find(({ kind }) => kind === 'StatefulSet'));
  broken.spec.replicas = 'four';
  expect(() => new StatefulSet(broken).validate()).toThrow('replicas');
});
