"""The worker process that does slow work for the server, and the upkeep that both processes need."""
