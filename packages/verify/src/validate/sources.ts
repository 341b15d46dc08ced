/** The papers that figures come from. Each takes the place within it, such as `table 5.4`. */
const paper = (citation: string) => (place: string) => `${citation}, ${place}`;

export const ang = paper(
  'Ang, "Design and Implementation of a Multi-purpose Cluster System Network Interface Unit"',
);
/** Ang counts in clocks of a 140 MHz processor. */
export const CYCLES_PER_NS = 0.14;

export const wallach = paper('Wallach, "PHD: A Hierarchical Cache Coherent Protocol"');
export const joerg = paper('Joerg, "Design and Implementation of a Packet Switched Routing Chip"');
export const hagersten = paper(
  'Hagersten and Haridi, "The Cache Coherence Protocol of the Data Diffusion Machine"',
);
export const llanos = paper(
  'Llanos Ferraris, "VSR-COMA: Un Protocolo de Coherencia Cache con Reemplazo para Sistemas Multicomputadores con gestión de memoria de tipo COMA"',
);
export const angChiouArvind = paper(
  'Ang, Chiou and Arvind, "Issues in Building a Cache-Coherent Distributed Shared Memory Machine using Commercial SMPs"',
);
export const chiou = paper(
  'Chiou, "Extending the Reach of Microprocessors: Column and Curious Caching"',
);
export const papadopoulos = paper(
  'Papadopoulos and Traub, "Multithreading: A Revisionist View of Dataflow Architectures"',
);
export const arvind = paper(
  'Arvind, Maa and Brobst, "Evaluation of the MIT Tagged-Token Dataflow Architecture"',
);
export const traylor = paper(
  'Traylor, "A Token Caching Waiting-Matching Unit for Tagged-Token Dataflow Computers"',
);
