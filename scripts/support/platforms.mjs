/**
 * The platforms that the package ships a binary for. `file` is its place under prebuilds/, as node-gyp-build
 * looks for it, and `target` names the oldest system that it runs on.
 */
export const PLATFORMS = [
  { name: 'linux-x64', os: 'linux', arch: 'x64', libc: 'glibc', target: 'x86_64-linux-gnu.2.28' },
  { name: 'linux-arm64', os: 'linux', arch: 'arm64', libc: 'glibc', target: 'aarch64-linux-gnu.2.28' },
  { name: 'win32-x64', os: 'win32', arch: 'x64', target: 'x86_64-windows-gnu' },
  { name: 'linux-x64-musl', os: 'linux', arch: 'x64', libc: 'musl', target: 'x86_64-linux-musl' },
  { name: 'linux-arm64-musl', os: 'linux', arch: 'arm64', libc: 'musl', target: 'aarch64-linux-musl' },
  { name: 'darwin-arm64', os: 'darwin', arch: 'arm64', target: 'aarch64-macos.11.0' },
  { name: 'darwin-x64', os: 'darwin', arch: 'x64', target: 'x86_64-macos.11.0' },
].map((platform) => ({
  ...platform,
  file: `${platform.os}-${platform.arch}/quasinorm${platform.libc ? `.${platform.libc}` : ''}.node`,
}));
