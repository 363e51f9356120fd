import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { findChromium } from '@caraway/testkit/browser/chromium';
import { chromium } from '@playwright/test';

/** Debian's package brings the libraries that it needs, and works where Playwright's download site is out of reach. */
function canInstallDebianPackage(): boolean {
  const release = '/etc/os-release';
  return process.getuid?.() === 0 && existsSync(release) && /^ID=debian$/m.test(readFileSync(release, 'utf8'));
}

if (!findChromium() && !existsSync(chromium.executablePath())) {
  const command = canInstallDebianPackage()
    ? 'apt-get update -q && apt-get install -qy --no-install-recommends chromium'
    : 'npx playwright install chromium';
  console.log(`No Chromium is on PATH or named by CHROMIUM_PATH. Running: ${command}`);
  execSync(command, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
}
