export const LAUNCHER_PORT = 7070;
