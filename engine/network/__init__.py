"""The network as arrays, with its partitions, generators and layouts."""
