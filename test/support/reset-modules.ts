import { vi } from 'vitest';

// Test files that share a worker still get their own copy of the engine and of the helpers, whose hooks belong to one file.
vi.resetModules();
