asyncapi: 3.0.0
info:
  title: Thapal
  version: "1"
  description: Scans of handwritten town names in, routed verdicts out. Operations are as the worker sees them.
defaultContentType: application/json

servers:
  broker:
    host: localhost:5672
    protocol: amqp
    protocolVersion: 0.9.1

channels:
  scans:
    address: "{region}"
    description: Bound to the quorum queue thapal.scans.{region}.
    parameters:
      region: {$ref: "#/components/parameters/region"}
    messages:
      image: {$ref: "#/components/messages/imageScan"}
      json: {$ref: "#/components/messages/jsonScan"}
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.scans, type: topic, durable: true}}
  accepted:
    address: accepted.{region}.{route_key}
    description: >-
      Bound to the quorum queue thapal.accepted.{region} or, with --queue-per-route,
      to thapal.accepted.{region}.{route_key}.
    parameters:
      region: {$ref: "#/components/parameters/region"}
      route_key: {location: "$message.payload#/place/route_key"}
    messages:
      verdict: {$ref: "#/components/messages/verdict"}
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.verdicts, type: topic, durable: true}}
  rejected:
    address: rejected.{region}.{reason}
    description: Bound to the quorum queue thapal.rejected.{region}.
    parameters:
      region: {$ref: "#/components/parameters/region"}
      reason:
        enum: [low_confidence, unknown_name, ambiguous, blank, bad_image, too_large, bad_message, expired, failed]
    messages:
      verdict: {$ref: "#/components/messages/verdict"}
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.verdicts, type: topic, durable: true}}
  reply:
    address: null
    description: The scan's reply_to, through the default exchange. Best effort, and without the image.
    messages:
      verdict: {$ref: "#/components/messages/verdict"}
  unrouted:
    address: null
    description: >-
      The alternate exchange of thapal.scans and thapal.verdicts, bound to the quorum queue thapal.unrouted:
      scans for a region never declared, and verdicts that no queue took.
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.unrouted, type: fanout, durable: true}}
  dead:
    address: null
    description: Bound to the quorum queue thapal.dead, for scans that could not be answered at all.
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.dead, type: fanout, durable: true}}
  journal:
    address: null
    description: >-
      With the setting journal, every live verdict under its own routing key.
      Bound to the quorum queue thapal.journal.
    messages:
      entry: {$ref: "#/components/messages/journalEntry"}
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.journal, type: fanout, durable: true}}
  tap:
    address: "{region}"
    description: While a recorder has a queue bound here, workers copy live scans and verdicts to it, best effort.
    parameters:
      region: {$ref: "#/components/parameters/region"}
    messages:
      tapped: {$ref: "#/components/messages/tapped"}
    bindings:
      amqp: {is: routingKey, exchange: {name: thapal.tap, type: topic, durable: true}}

operations:
  readScan:
    action: receive
    channel: {$ref: "#/channels/scans"}
    reply:
      channel: {$ref: "#/channels/reply"}
    bindings:
      amqp: {ack: true}
  accept:
    action: send
    channel: {$ref: "#/channels/accepted"}
    bindings:
      amqp: {deliveryMode: 2, mandatory: true}
  reject:
    action: send
    channel: {$ref: "#/channels/rejected"}
    bindings:
      amqp: {deliveryMode: 2, mandatory: true}
  record:
    action: send
    channel: {$ref: "#/channels/journal"}
    bindings:
      amqp: {deliveryMode: 2, mandatory: true}
  copy:
    action: send
    channel: {$ref: "#/channels/tap"}

components:
  parameters:
    region:
      description: 1 to 32 lower-case letters, digits and hyphens.
      examples: [in, lk, in-tn, in-pb]
  messages:
    imageScan:
      summary: An image file. The message_id property names the piece.
      contentType: application/octet-stream
      headers: {$ref: "scan.schema.json#/definitions/headers"}
      payload: {type: string, format: binary}
    jsonScan:
      summary: The same, with the fields and the image in the body.
      payload: {$ref: scan.schema.json}
    verdict:
      summary: Carries the scan's message_id and correlation_id.
      headers:
        type: object
        properties:
          line: {type: string}
          replay: {type: string}
          layout: {type: string, description: "This and those below are the scan's, on a rejection in its queue."}
          postcode: {type: string}
          deadline_unix_ms: {type: integer}
          reply_to: {type: string}
          correlation_id: {type: string}
      payload: {$ref: verdict.schema.json}
    journalEntry:
      summary: A verdict without its image. With the header audit, an accepted verdict with the field image added.
      headers:
        type: object
        required: [journal_version]
        properties:
          journal_version: {const: 1}
          layout: {type: string}
          line: {type: string}
          postcode: {type: string, description: The scan's hint.}
          audit: {const: true}
      payload:
        anyOf:
          - {$ref: verdict.schema.json}
          - {type: object, required: [image], properties: {status: {const: accepted}}}
    tapped:
      summary: Of type copy, with the image as its body, or of type beacon, with no body.
      contentType: application/octet-stream
      headers:
        type: object
        required: [tap_version, worker, region, sequence]
        allOf: [{$ref: "scan.schema.json#/definitions/headers"}]
        properties:
          tap_version: {const: 1}
          worker: {type: string, description: New at each start of a worker.}
          region: {type: string}
          sequence: {type: integer, description: "That worker's live verdicts in the region so far."}
          received_unix_ms: {type: number, description: On a copy.}
          verdict: {type: string, description: "On a copy: the verdict as JSON, without the image."}
      payload: {type: string, format: binary}
