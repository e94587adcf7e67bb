"""Lead time, by simulating a layout as a network of queues."""
