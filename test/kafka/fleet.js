import { once } from 'node:events';
import { scratch, startGroundstop } from '../support/cli.js';

/** The processes of one deployment, each with a state folder of its own. */
export class Fleet {
  members = [];
  /** What processes said that ended with an error although nobody had signalled them. */
  crashes = [];

  /** `commands` maps each kind of process to its arguments. */
  constructor(commands) {
    this.commands = commands;
  }

  start(kind, dataDir = scratch()) {
    const child = startGroundstop([...this.commands[kind], '--data-dir', dataDir], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const member = { kind, dataDir, child, stderr: '' };
    child.stderr.on('data', (text) => (member.stderr += text));
    member.ended = once(child, 'close').then(([code]) => {
      // A process that starts while the broker is down gives up, and a supervisor would start it again.
      if (!member.stopped && /Cannot reach Kafka/.test(member.stderr)) this.start(kind, dataDir);
      else if (code !== 0 && !member.stopped) this.crashes.push(`${kind} exited with ${code}:\n${member.stderr}`);
      this.members = this.members.filter((other) => other !== member);
      return code;
    });
    this.members.push(member);
    return member;
  }

  of(kind) {
    return this.members.filter((member) => member.kind === kind);
  }

  /** Gives the exit code. */
  stop(member, signal) {
    member.stopped = true;
    member.child.kill(signal);
    return member.ended;
  }

  stopAll(signal) {
    return Promise.all(this.members.map((member) => this.stop(member, signal)));
  }
}
