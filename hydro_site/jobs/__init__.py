"""Long work in the background.

A job is a row of the database. huey only carries its number to a worker, which takes a lease on the row and runs the
task in a process of its own. A lost message or a lapsed lease puts the job back in the queue.
"""
