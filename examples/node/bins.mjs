// The receiving side: node bins.mjs AMQP_URL REGION
// Takes verdicts from the routing queues until it is stopped, and prints a line of JSON for each piece.
import amqp from "amqplib";

const REMEMBERED = 100_000;

const [url, region] = process.argv.slice(2);
const channel = await (await amqp.connect(url)).createChannel();
const seen = new Set();

function onVerdict(message) {
  if (message === null) throw new Error("the broker cancelled the consumer");
  const { id, id_generated, keyed_by, place, reason, image } = JSON.parse(message.content);
  const name = JSON.stringify([id, Boolean(keyed_by)]); // a keyed verdict follows a rejection, and is no repeat
  if (id_generated || !seen.has(name)) {
    const imageBytes = image && Buffer.from(image, "base64").length; // for whoever keys a rejection
    console.log(JSON.stringify({ id, key: message.fields.routingKey, town: place?.name, reason, imageBytes }));
    if (seen.add(name).size > REMEMBERED) seen.delete(seen.values().next().value);
  }
  channel.ack(message); // only once it has been acted on
}

await channel.prefetch(100);
// With a keying desk, take only "accepted": the rejections are the desk's.
for (const kind of ["accepted", "rejected"]) await channel.consume(`thapal.${kind}.${region}`, onVerdict);
