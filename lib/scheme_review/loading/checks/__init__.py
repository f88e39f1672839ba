"""Whether a review's files fit together: errors stop a build, and warnings are reported."""
