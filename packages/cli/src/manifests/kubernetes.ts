import { fatTree } from '@floe/machine';
import {
  HEALTH_PORT,
  LAUNCHER_PORT,
  launcherCommand,
  LINK_PORT,
  nodeCommand,
  routerCommand,
  toYaml,
  USER_ID,
  WORK_FOLDER,
} from './services.ts';

export const SECRET = 'floe-token';
const LAUNCHER = 'floe-launcher';
const OURS = { 'app.kubernetes.io/name': 'floe' };

/** Pods that differ only in their number. */
interface Group {
  name: string;
  replicas: number;
  command: string[];
  port: number;
  healthPort: number;
  requests: { cpu: string; memory: string };
}

export function kubernetesManifests(nodes: number, image: string): string {
  const levels = new Map<string, number>();
  for (const { name } of fatTree(nodes).switches) {
    const [level = ''] = name.split('.');
    levels.set(level, (levels.get(level) ?? 0) + 1);
  }
  const small = { cpu: '250m', memory: '128Mi' };
  const groups: Group[] = [
    {
      name: LAUNCHER,
      replicas: 1,
      command: launcherCommand(nodes),
      port: LAUNCHER_PORT,
      healthPort: LAUNCHER_PORT,
      requests: small,
    },
    {
      name: 'floe-node',
      replicas: nodes,
      command: nodeCommand('n$(INDEX)', LAUNCHER),
      port: HEALTH_PORT,
      healthPort: HEALTH_PORT,
      requests: { cpu: '500m', memory: '384Mi' },
    },
    ...[...levels].map(([level, replicas]) => {
      const name = `floe-${level}`;
      const command = routerCommand(`${level}.$(INDEX)`, LAUNCHER, `${name}-$(INDEX).${name}`);
      return { name, replicas, command, port: LINK_PORT, healthPort: HEALTH_PORT, requests: small };
    }),
  ];
  return [
    ...groups.flatMap((group) => [headlessService(group), statefulSet(group, image)]),
    networkPolicy(),
  ]
    .map(toYaml)
    .join('---\n');
}

const labelsOf = (name: string) => ({ ...OURS, 'app.kubernetes.io/component': name });

/** Nobody is ready until all have found each other, so names must resolve before that. */
function headlessService({ name, port }: Group) {
  return {
    apiVersion: 'v1',
    kind: 'Service',
    metadata: { name, labels: labelsOf(name) },
    spec: {
      clusterIP: 'None',
      publishNotReadyAddresses: true,
      selector: labelsOf(name),
      ports: [{ name: 'main', port }],
    },
  };
}

function statefulSet(
  { name, replicas, command, port, healthPort, requests }: Group,
  image: string,
) {
  const container = {
    name: 'floe',
    image,
    imagePullPolicy: 'IfNotPresent',
    command,
    env: [
      {
        name: 'INDEX',
        valueFrom: { fieldRef: { fieldPath: "metadata.labels['apps.kubernetes.io/pod-index']" } },
      },
      { name: 'FLOE_TOKEN', valueFrom: { secretKeyRef: { name: SECRET, key: 'token' } } },
      ...(name === LAUNCHER
        ? [{ name: 'FLOE_CLUSTER', value: `ws://127.0.0.1:${LAUNCHER_PORT}` }]
        : []),
    ],
    ports: [{ containerPort: port }],
    readinessProbe: { httpGet: { path: '/healthz', port: healthPort }, periodSeconds: 5 },
    // The kernel still accepts for a node that a fault has paused, which must not be restarted.
    livenessProbe: { tcpSocket: { port: healthPort }, initialDelaySeconds: 30, periodSeconds: 20 },
    resources: { requests },
    securityContext: {
      allowPrivilegeEscalation: false,
      readOnlyRootFilesystem: true,
      capabilities: { drop: ['ALL'] },
    },
    volumeMounts: [
      { name: 'tmp', mountPath: '/tmp' },
      { name: 'work', mountPath: WORK_FOLDER },
    ],
  };
  const pod = {
    // Process 1 cannot be stopped or killed from inside, as faults need. This gives that place away.
    shareProcessNamespace: true,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    securityContext: {
      runAsNonRoot: true,
      runAsUser: USER_ID,
      runAsGroup: USER_ID,
      fsGroup: USER_ID,
      seccompProfile: { type: 'RuntimeDefault' },
    },
    containers: [container],
    volumes: [
      { name: 'tmp', emptyDir: {} },
      { name: 'work', emptyDir: {} },
    ],
  };
  const labels = labelsOf(name);
  return {
    apiVersion: 'apps/v1',
    kind: 'StatefulSet',
    metadata: { name, labels },
    spec: {
      serviceName: name,
      replicas,
      podManagementPolicy: 'Parallel',
      selector: { matchLabels: labels },
      template: { metadata: { labels }, spec: pod },
    },
  };
}

/** Floe's pods hear from each other, and the launcher also from pods labelled as its clients. */
function networkPolicy() {
  const rule = (matchLabels: object, ...ports: number[]) => ({
    from: [{ podSelector: { matchLabels } }],
    ports: ports.map((port) => ({ protocol: 'TCP', port })),
  });
  return {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'NetworkPolicy',
    metadata: { name: 'floe', labels: OURS },
    spec: {
      podSelector: { matchLabels: OURS },
      policyTypes: ['Ingress'],
      ingress: [
        rule(OURS, LAUNCHER_PORT, LINK_PORT),
        rule({ 'floe-client': 'true' }, LAUNCHER_PORT),
      ],
    },
  };
}
