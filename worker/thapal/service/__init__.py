"""The RabbitMQ side. Only `child`, which runs in processes of its own, imports recognition."""
