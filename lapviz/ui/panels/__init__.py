"""The panels. Each states intents and draws results; none computes or knows another."""
