"""HTML reports: one offline file each."""
