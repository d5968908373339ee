import { existsSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { ScriptError } from '../../scripts/support/commands.mjs';

/** Without these, Chromium goes to the network on its own account. */
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function launchChromium() {
  const { QUASINORM_CHROMIUM, PATH = '' } = process.env;
  const candidates = QUASINORM_CHROMIUM
    ? [QUASINORM_CHROMIUM]
    : PATH.split(path.delimiter).map((folder) => path.join(folder, 'chromium'));
  const executablePath = candidates.find(existsSync);
  if (!executablePath)
    throw new ScriptError('This needs Chromium: put `chromium` on PATH, or its path in QUASINORM_CHROMIUM.');
  return chromium.launch({ executablePath, args: QUIET_FLAGS });
}
