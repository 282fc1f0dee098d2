// A thread that ends the process when one call takes too much processor time or memory. Processor
// time, unlike the clock, does not depend on what else the machine is doing.
import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";

const { counter, mostSeconds, mostBytes } = workerData;
const seconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
let start = { call: -1, seconds: 0, bytes: 0 };

function stop(reason) {
  writeSync(2, `${reason}\n`);
  process.kill(process.pid, "SIGKILL");
}

setInterval(() => {
  const now = {
    call: Atomics.load(counter, 0),
    seconds: seconds(),
    bytes: process.memoryUsage.rss(),
  };
  if (now.call !== start.call) start = now;
  if (now.seconds - start.seconds > mostSeconds) stop(`still busy after ${mostSeconds} s`);
  if (now.bytes - start.bytes > mostBytes) stop(`took more than ${mostBytes / 2 ** 20} MB`);
}, 50);
