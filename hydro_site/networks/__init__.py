"""What the services of gas and sewer networks share: columns, faults in rows, and bills. It needs numpy alone."""
