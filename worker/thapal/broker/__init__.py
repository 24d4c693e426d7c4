"""What every RabbitMQ client of Thapal needs: connections, the topology, messages and dead letters."""
