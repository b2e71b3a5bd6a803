//! Keeps the executables of `--run`. Nothing here is an error: a cache that fails only costs time.
//!
//! An entry is an executable and a file with its checksum, whose date is that of its last use. Each is
//! put in place by one rename, and they count only if they agree, so runs at once need no lock.

mod key;

use std::fs::{self, DirBuilder, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{cmp, env};

use etcetera::BaseStrategy;

pub use key::{Key, checksum};

/// Past this, the entries that were used longest ago are removed.
const MOST_BYTES: u64 = 256 << 20;
/// A file counts as at least this, which bounds the number of files too.
const LEAST_FILE_BYTES: u64 = 64 << 10;
/// A larger executable would push out too many others, and is built each time.
const MOST_ENTRY_BYTES: u64 = MOST_BYTES / 2;

pub struct Entry {
    folder: PathBuf,
    executable: PathBuf,
    checksum: PathBuf,
}

impl Entry {
    /// The place for `key`, if the cache is on and only this user can change it.
    pub fn of(key: impl FnOnce() -> Option<Key>) -> Option<Self> {
        if env::var_os("TRU2C_NO_CACHE").is_some_and(|value| !value.is_empty()) {
            return None;
        }
        let folder = etcetera::base_strategy::choose_native_strategy().ok()?.cache_dir().join("tru2c");
        let (folder, name) = (make_private(&folder)?, key()?.finish());
        let executable = folder.join(format!("{name}{}", env::consts::EXE_SUFFIX));
        Some(Self { executable, checksum: folder.join(format!("{name}.sum")), folder })
    }

    /// The executable, if it is there and whole.
    pub fn find(&self) -> Option<&Path> {
        // Reading a pipe would never end.
        let read = |path| {
            let found = fs::symlink_metadata(path).ok()?;
            (found.is_file() && found.len() <= MOST_ENTRY_BYTES).then(|| fs::read(path).ok())?
        };
        if read(&self.checksum)? != checksum(&read(&self.executable)?).as_bytes() {
            return None;
        }
        let opened = File::options().write(true).open(&self.checksum);
        let _ = opened.and_then(|file| file.set_modified(SystemTime::now()));
        Some(&self.executable)
    }

    pub fn store(&self, built: &Path) -> io::Result<()> {
        let found = fs::metadata(built)?;
        if found.len() > MOST_ENTRY_BYTES {
            return Ok(());
        }
        let bytes = fs::read(built)?;
        trim(&self.folder, MOST_BYTES - found.len() - 2 * LEAST_FILE_BYTES)?;
        for (path, contents) in [(&self.executable, &bytes), (&self.checksum, &checksum(&bytes).into_bytes())]
        {
            let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
            file.write_all(contents)?;
            if *path == self.executable {
                file.as_file().set_permissions(found.permissions())?;
            }
            // Closed first: a file that is open for writing cannot be run.
            file.into_temp_path().persist(path)?;
        }
        Ok(())
    }
}

/// Removes the oldest files until the rest take at most `room`. Those of other versions, and those that
/// a killed run left, age in the same way.
fn trim(folder: &Path, room: u64) -> io::Result<()> {
    let describe = |entry: fs::DirEntry| {
        let found = entry.metadata().ok().filter(|found| !found.is_dir())?;
        let dated = fs::metadata(entry.path().with_extension("sum")).unwrap_or_else(|_| found.clone());
        Some((cmp::Reverse(dated.modified().ok()?), found.len().max(LEAST_FILE_BYTES), entry.path()))
    };
    let mut files: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(describe).collect();
    files.sort();
    let mut total = 0u64;
    for (_, bytes, path) in files {
        total = total.saturating_add(bytes);
        if total > room {
            let _ = fs::remove_file(path);
        }
    }
    Ok(())
}

/// Makes the folder and gives its real path, unless another user could put an executable there.
#[cfg(unix)]
fn make_private(folder: &Path) -> Option<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    let (user, group) = (rustix::process::geteuid().as_raw(), rustix::process::getegid().as_raw());
    // A sticky folder lets nobody replace what is another's. A user's own group is as good as the user.
    let is_safe = |path: &Path| {
        fs::metadata(path).is_ok_and(|found| {
            let strangers = if found.gid() == group { 0o002 } else { 0o022 };
            [0, user].contains(&found.uid()) && (found.mode() & strangers == 0 || found.mode() & 0o1000 != 0)
        })
    };
    // Before making anything, as under `sudo` the home may be another user's.
    let existing = folder.ancestors().find_map(|path| path.canonicalize().ok())?;
    existing.ancestors().all(is_safe).then_some(())?;
    DirBuilder::new().recursive(true).mode(0o700).create(folder).ok()?;
    let folder = folder.canonicalize().ok()?;
    let found = fs::metadata(&folder).ok()?;
    (found.uid() == user && found.mode() & 0o077 == 0 && folder.ancestors().all(is_safe)).then_some(folder)
}

/// The folder inherits the privacy of the user's profile.
#[cfg(not(unix))]
fn make_private(folder: &Path) -> Option<PathBuf> {
    DirBuilder::new().recursive(true).create(folder).ok().map(|()| folder.to_owned())
}
