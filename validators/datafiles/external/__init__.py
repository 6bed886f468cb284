"""Other projects' readers, of vendors' files, NMR and images. They run in a capped child process."""
