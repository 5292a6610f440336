"""The stages of the pipeline: graph, spectrum, embedding and clusters."""
