/**
 * Enough of a container engine to run a Dockerfile and a Compose file, with the host standing in
 * for the base image. It needs root, overlayfs, util-linux and iproute2.
 */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { folder, ROOT, start } from '../floe.ts';

const PATH = `/usr/local/bin:${process.env.PATH}`;
const quote = (word) => `'${String(word).replaceAll("'", `'\\''`)}'`;

/** Runs the Dockerfile's steps, each stage on an overlay of the host that only this test can see. */
export async function buildImage({ context, dockerfile }) {
  const scratch = folder();
  const keeper = spawn('unshare', ['--mount', 'sh', '-c', 'echo; exec cat']);
  onTestFinished(() => void keeper.kill());
  await once(keeper.stdout, 'data');
  const mounts = `--mount=/proc/${keeper.pid}/ns/mnt`;
  const shell = async (script) => {
    const { status, stdout, stderr } = await start('nsenter', [mounts, 'sh', '-ec', script]).ended;
    expect(status, script + stdout + stderr).toBe(0);
  };
  await shell(`mount -t tmpfs none ${quote(scratch)}`);

  const ignored = readFileSync(join(ROOT, '.dockerignore'), 'utf8').trim().split('\n');
  const steps = readFileSync(join(ROOT, context, dockerfile), 'utf8')
    .replaceAll('\\\n', '')
    .split('\n');
  const stages = {};
  let stage;
  for (const [, verb, rest] of steps.map((line) => /^([A-Z]+) (.*)/.exec(line)).filter(Boolean)) {
    const words = rest.split(/\s+/);
    if (verb === 'FROM') {
      const base = join(scratch, String(Object.keys(stages).length));
      stage = stages[words[2] ?? 'final'] = { root: join(base, 'root'), workdir: '/' };
      await shell(`mkdir ${quote(base)}; cd ${quote(base)}; mkdir upper work root
        mount -t overlay none -o lowerdir=/,upperdir=upper,workdir=work root
        mount --rbind /dev root/dev; mount --rbind /proc root/proc; mount -t tmpfs none root/tmp
        mount --bind /etc/resolv.conf root/etc/resolv.conf; mount --bind /etc/hosts root/etc/hosts`);
    } else if (verb === 'WORKDIR') {
      stage.workdir = rest;
      await shell(`mkdir -p ${quote(stage.root + rest)}`);
    } else if (verb === 'COPY' && words[0].startsWith('--from=')) {
      const sources = words
        .slice(1, -1)
        .map((source) => quote(stages[words[0].slice(7)].root + source));
      await shell(
        `cp -a ${sources.join(' ')} ${quote(stage.root + resolve(stage.workdir, words.at(-1)))}`,
      );
    } else if (verb === 'COPY') {
      const exclusions = ignored.map((name) => quote(`--exclude=./${name}`)).join(' ');
      const target = quote(stage.root + resolve(stage.workdir, words[1]));
      await shell(
        `tar -C ${quote(join(ROOT, context, words[0]))} ${exclusions} -c . | tar -C ${target} -x`,
      );
    } else if (verb === 'RUN') {
      await shell(
        `npm_config_prefer_offline=true chroot ${quote(stage.root)} sh -ec ${quote(`cd ${stage.workdir}; ${rest}`)}`,
      );
    } else {
      expect(['USER', 'CMD']).toContain(verb);
    }
  }
  return { ...stage, mounts };
}

/** Gives each name a network namespace on one bridge, which has no way out. */
export function createNetwork(names) {
  const namespaceOf = (name) => `floe-${process.pid}-${name}`;
  const ip = (name, words) => execFileSync('ip', ['-n', namespaceOf(name), ...words.split(' ')]);
  for (const name of ['bridge', ...names]) {
    execFileSync('ip', ['netns', 'add', namespaceOf(name)]);
    onTestFinished(() => void execFileSync('ip', ['netns', 'delete', namespaceOf(name)]));
  }
  ip('bridge', 'link add hub up type bridge');
  const lines = names.map((name, index) => {
    const address = `10.77.0.${index + 1}`;
    ip(
      'bridge',
      `link add port${index} up master hub type veth peer name eth0 netns ${namespaceOf(name)}`,
    );
    for (const words of [
      `address add ${address}/24 dev eth0`,
      'link set eth0 up',
      'link set lo up',
    ])
      ip(name, words);
    return `${address} ${name}\n`;
  });
  const hosts = join(folder(), 'hosts');
  writeFileSync(hosts, `127.0.0.1 localhost\n${lines.join('')}`);
  const nft = (name, ...words) =>
    execFileSync('ip', ['netns', 'exec', namespaceOf(name), 'nft', ...words], { encoding: 'utf8' });
  return { namespaceOf, hosts, nft };
}

/** Returns a function that starts a command, by default the service's own, in a service's container. */
export function composeOn(image, network, { services, volumes }, variables) {
  const named = Object.fromEntries(Object.keys(volumes).map((name) => [name, folder()]));
  return (name, command = services[name].command) => {
    const { user, environment, volumes: binds, tmpfs } = services[name];
    const [uid, gid] = user.split(':').map(Number);
    const bind = (source, target, mode) =>
      `mount --bind -o ${mode} ${quote(source)} ${quote(image.root + target)}`;
    const mountings = binds.map((entry) => {
      const [source, target, mode = 'rw'] = entry
        .replace(/\$\{(\w+):-(.*)\}/, (_, key, otherwise) => variables[key] ?? otherwise)
        .split(':');
      if (named[source]) chownSync(named[source], uid, gid);
      return bind(named[source] ?? resolve(ROOT, source), target, mode);
    });
    const settings = Object.entries({ PATH, ...environment }).map((pair) => quote(pair.join('=')));
    const script = [
      ...mountings,
      bind(network.hosts, '/etc/hosts', 'ro'),
      ...tmpfs.map((target) => `mount -t tmpfs none ${quote(image.root + target)}`),
      `mount -o remount,bind,ro ${quote(image.root)}`,
      `exec chroot ${quote(image.root)} setpriv --reuid ${uid} --regid ${gid} --clear-groups --no-new-privs \\
        env -i -C ${image.workdir} ${settings.join(' ')} ${command.map(quote).join(' ')}`,
    ];
    const net = `--net=/run/netns/${network.namespaceOf(name)}`;
    return start('nsenter', [
      net,
      image.mounts,
      'unshare',
      '--mount',
      'sh',
      '-ec',
      script.join('\n'),
    ]);
  };
}
