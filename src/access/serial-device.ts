import { readSync, writeSync } from 'node:fs';
import { SerialPort } from 'serialport';
import { causeOf, errorCode, UserError } from '../common/errors.js';

export interface LineSettings {
  device: string;
  baud: number;
  flow: 'xonxoff' | 'rtscts' | 'none';
}

export interface DeviceListener {
  data: (bytes: Buffer) => void;
  lost: (cause: string) => void;
}

type Binding = Extract<Awaited<ReturnType<typeof SerialPort.binding.open>>, { poller: unknown }>;

const READ_BYTES = 1024;
const RETRY_WRITE_MS = 20;
const GONE = 'it has gone';

const wouldBlock = (error: unknown): boolean => ['EAGAIN', 'EINTR'].includes(errorCode(error) ?? '');

/**
 * An open serial line. serialport sets it up, but its stream is not used: that reads a device that has hung up in an
 * endless loop, and its wait to write on a held line cancels its wait to read.
 */
export class SerialDevice {
  private readonly unsent: { bytes: Buffer; sent: () => void }[] = [];
  private listener: DeviceListener | undefined;
  private retry: NodeJS.Timeout | undefined;
  private paused = false;
  private polling = false;
  private closed = false;

  private constructor(
    private readonly binding: Binding,
    private readonly descriptor: number,
  ) {}

  static async open({ device, baud, flow }: LineSettings): Promise<SerialDevice> {
    // The kernel obeys XOFF, since a VT100 overflows a few dozen characters after it has sent one.
    const flowControl = { xon: flow === 'xonxoff', xoff: flow === 'xonxoff', rtscts: flow === 'rtscts' };
    const binding = await SerialPort.binding.open({ path: device, baudRate: baud, ...flowControl });
    if ('poller' in binding && binding.fd !== null) return new SerialDevice(binding, binding.fd);
    await binding.close();
    throw new UserError('serial terminals need Linux or macOS');
  }

  listen(listener: DeviceListener): void {
    this.listener = listener;
    this.resume();
  }

  pause(): void {
    this.paused = true;
  }

  resume(): void {
    this.paused = false;
    if (this.polling || this.closed) return;
    this.polling = true;
    this.binding.poller.once('readable', (error) => setImmediate(() => this.read(Boolean(error))));
  }

  write(text: string, sent: () => void): void {
    if (this.unsent.push({ bytes: Buffer.from(text), sent }) === 1) this.send();
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.retry);
    // Output that a held line has not taken would keep the close waiting.
    const close = (): Promise<void> => this.binding.close();
    this.binding
      .flush()
      .then(close, close)
      .catch(() => undefined);
  }

  private read(failed: boolean): void {
    this.polling = false;
    if (this.closed) return;
    const bytes = Buffer.alloc(READ_BYTES);
    let count = 0;
    try {
      count = failed ? 0 : readSync(this.descriptor, bytes);
      if (count === 0) this.lose(GONE);
    } catch (error) {
      this.loseUnlessBusy(error);
    }
    if (count > 0) this.listener?.data(bytes.subarray(0, count));
    if (!this.paused) this.resume();
  }

  /** The descriptor never blocks: a line that is held or full refuses the bytes. */
  private send(): void {
    for (let [next] = this.unsent; next && !this.closed; [next] = this.unsent) {
      try {
        if (next.bytes.length > 0) next.bytes = next.bytes.subarray(writeSync(this.descriptor, next.bytes));
      } catch (error) {
        // Whoever is writing is in the middle of a frame, and hears of the loss afterwards.
        setImmediate(() => this.loseUnlessBusy(error));
      }
      if (next.bytes.length > 0) {
        this.retry = setTimeout(() => this.send(), RETRY_WRITE_MS);
        return;
      }
      this.unsent.shift();
      setImmediate(next.sent);
    }
  }

  private loseUnlessBusy(error: unknown): void {
    if (!wouldBlock(error)) this.lose(errorCode(error) === 'EIO' ? GONE : causeOf(error));
  }

  private lose(cause: string): void {
    if (this.closed) return;
    this.close();
    this.listener?.lost(cause);
  }
}
