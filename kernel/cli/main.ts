#!/usr/bin/env node
// Global installs link to this path, so it must not move.
import '../node/cli/main.js';
