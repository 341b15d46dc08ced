/** What a page is given to draw. It is plain data, which the page carries as JSON. */
import type { LinkPlan, Result } from '@floe/machine';

export interface RunContent {
  kind: 'run';
  result: Result;
  /** Repeats the run. */
  command: string;
  links: LinkPlan[];
  /** The result's faults, as one would type them. */
  faults: string[];
  /** What a frame holds. */
  block: { name: 'block' | 'cell'; bytes: number };
  /** The names of each dataflow operation's outputs. */
  outputNames: Record<string, readonly string[]>;
  /** The words for each of the protocol's own counters. */
  protocolCounters: Readonly<Record<string, string>>;
}

/** One run among several. A run that was refused has no figures. */
export interface Entry {
  name: string;
  /** Its own report, from where the page is. */
  href?: string;
  /** The settings in which the runs differ, less those that mean nothing for this one. */
  settings: Record<string, string | number>;
  verdict: Result['verdict'] | 'refused';
  error?: string;
  figures?: {
    modelledNs: number;
    wallMs?: number;
    /** A dataflow program has the second in place of the first. */
    misses?: number;
    peakTokens?: number;
    messages: number;
    packets: number;
  };
}

export interface ComparisonContent {
  kind: 'comparison';
  title: string;
  command: string;
  entries: Entry[];
}

export interface TrafficContent {
  kind: 'traffic';
  /** A heading, and then lines that describe the experiment. */
  lines: string[];
  points: {
    offered: number;
    accepted: number;
    saturated: boolean;
    latencyNs: { mean: number; p99: number } | null;
  }[];
}

export type Content = RunContent | ComparisonContent | TrafficContent;
