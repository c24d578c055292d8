// The server's time and the mission's minute, carried on between its answers.

let known = { time: Date.now() / 1000, clock: null, at: Date.now() };

export const takeTime = ({ time, clock }) => (known = { time, clock, at: Date.now() });
export const missionClock = () => known.clock;

// In seconds since 1970.
export const serverTime = () => known.time + (Date.now() - known.at) / 1000;

export function exactMinute() {
  const { minute, speed, is_running, stops_at } = known.clock;
  return Math.min(Math.max(minute + (is_running * speed * (Date.now() - known.at)) / 60_000, 0), stops_at);
}

// In whole tenths, as on the server.
export const missionMinute = () => Math.floor(10 * exactMinute() + 1e-6) / 10;

export function inWords(seconds) {
  const whole = Math.max(Math.floor(seconds), 0);
  if (whole < 60) return `${whole} s`;
  return whole < 3600 ? `${Math.floor(whole / 60)} min` : `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}
