"""Rendezvous with a target. Each count of whole revolutions is a problem of its own, and the cheapest wins."""
