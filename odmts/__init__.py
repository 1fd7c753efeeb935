"""Plan on-demand multimodal transit."""
