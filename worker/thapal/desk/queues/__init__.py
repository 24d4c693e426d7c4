"""The desk's side of RabbitMQ: rejections and the journal come in, and keyed verdicts go out."""
