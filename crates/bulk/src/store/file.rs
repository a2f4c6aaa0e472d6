//! Locking, appending and rewriting, each safe against a kill and a full disk.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use crate::{Error, Result};

fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).append(true).create(true).open(path)
}

/// Opens the file under a lock, which the system lifts however the process ends.
pub fn lock(path: &Path) -> Result<File> {
    let failure = |cause| Error::Output { path: path.into(), cause };
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Err(Error::Invalid(format!("{} is no regular file, so a run cannot resume from it", path.display())));
    }
    let is_new = !path.exists();
    let file = open(path).map_err(failure)?;
    if is_new {
        sync_folder(path).map_err(failure)?;
    }
    match file.try_lock() {
        // Between opening and locking, another run may have mended the file and so put a new one in its place.
        Ok(()) if is_at(&file, path).map_err(failure)? => Ok(file),
        Ok(()) | Err(TryLockError::WouldBlock) => Err(Error::Busy(path.into())),
        Err(TryLockError::Error(cause)) => Err(failure(io::Error::other(format!("it cannot be locked: {cause}")))),
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    Ok(file.metadata()?.ino() == fs::metadata(path)?.ino())
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// Forces the name of a file to the disk. Until then a crash can undo its creation or a rename, and with that lose the
/// records that were written since. Not every system lets a folder be opened and synced.
fn sync_folder(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    let path = path.canonicalize()?;
    match File::open(path.parent().unwrap_or(&path)).and_then(|folder| folder.sync_all()) {
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        synced => synced,
    }
}

/// Writes all of the bytes or, as far as the system allows, none.
pub fn append(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let length = file.seek(SeekFrom::End(0))?;
    file.write_all(bytes).inspect_err(|_| drop(file.set_len(length)))
}

/// Removes the lines with these ascending numbers, and ends the last line.
pub fn mend(path: &Path, file: &mut File, unwanted: &[u64]) -> io::Result<()> {
    if let Some(&first) = unwanted.first() {
        file.rewind()?;
        let (mut reader, mut start) = (BufReader::new(&*file), 0);
        for _ in 1..first {
            start += reader.skip_until(b'\n')? as u64;
        }
        // Cutting off the end needs no room on the disk.
        if reader.split(b'\n').take(unwanted.len() + 1).count() == unwanted.len() {
            file.set_len(start)?;
        } else {
            *file = rewrite(path, file, |number, line| unwanted.binary_search(&number).is_err().then_some(line))?;
        }
    }
    let mut last = [b'\n'];
    if file.metadata()?.len() > 0 {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
    }
    if last == [b'\n'] { Ok(()) } else { append(file, b"\n") }
}

/// Copies to a new file what `edit` makes of each line and its number. That file is locked and complete before it takes
/// the place of the old.
pub fn rewrite(path: &Path, mut old: &File, edit: impl Fn(u64, Vec<u8>) -> Option<Vec<u8>>) -> io::Result<File> {
    let path = &path.canonicalize()?;
    let draft = path.with_added_extension("mending");
    let mut write = || {
        let new = open(&draft)?;
        new.try_lock()?;
        new.set_len(0)?;
        new.set_permissions(old.metadata()?.permissions())?;
        old.rewind()?;
        let mut writer = BufWriter::new(new);
        for (number, line) in (1..).zip(BufReader::new(old).split(b'\n')) {
            if let Some(line) = edit(number, line?) {
                writer.write_all(&line)?;
                writer.write_all(b"\n")?;
            }
        }
        let new = writer.into_inner()?;
        new.sync_data()?;
        fs::rename(&draft, path)?;
        sync_folder(path)?;
        Ok(new)
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))
}
