"""Working with no signal: the manifest, the service worker and the outbox."""
