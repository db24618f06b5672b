"""The process that reads, draws and solves. It may crash or be ended without loss."""
