// The sorter's side, with confirms: node sorter.mjs AMQP_URL REGION IMAGE...
// Prints each verdict as a line of JSON.
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { setTimeout as after } from "node:timers/promises";
import amqp from "amqplib";

const REPLY_TO = "amq.rabbitmq.reply-to";
const MS_TO_GATE = 1000 * (process.env.SECONDS_TO_GATE ?? 3);

const [url, region, ...images] = process.argv.slice(2);
const connection = await amqp.connect(url, { noDelay: true });
const channel = await connection.createConfirmChannel();
const underWay = new Map();

const onReply = ({ properties, content }) => underWay.get(properties.correlationId)?.(JSON.parse(content));
await channel.consume(REPLY_TO, onReply, { noAck: true });

async function sort(image) {
  const [piece, scan] = [`L4-${randomUUID()}`, await readFile(image)];
  const verdict = new Promise((resolve, reject) => {
    underWay.set(piece, resolve);
    const options = {
      messageId: piece,
      correlationId: piece,
      replyTo: REPLY_TO,
      persistent: true,
      headers: { line: "L4", deadline_unix_ms: Date.now() + MS_TO_GATE },
    };
    channel.publish("thapal.scans", region, scan, options, (refusal) => refusal && reject(refusal));
  });
  const gate = after(MS_TO_GATE, null, { ref: false });
  // Null sends the piece to the reject bin: the broker refused it, or it reached the gate first.
  const answer = await Promise.race([verdict, gate]).catch(() => null);
  underWay.delete(piece);
  console.log(JSON.stringify({ image, verdict: answer }));
}

await Promise.all(images.map(sort));
await connection.close();
