//! The programs in `benches/workloads`: `NAME.toml`, a source, and a twin in plain C.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;

/// The table that a workload is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Tru,
    BigValues,
    Gmp,
    Others,
}

impl Group {
    pub const ALL: [Self; 4] = [Self::Tru, Self::BigValues, Self::Gmp, Self::Others];

    /// What selects it on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Tru => "tru",
            Self::BigValues => "big-values",
            Self::Gmp => "gmp",
            Self::Others => "others",
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Workload {
    /// What the program does, for its row of the table.
    pub job: String,
    /// Standard input is this text, `repeat` times over, then `picks` of the `choices` at random,
    /// then any random numbers and a 0.
    input: String,
    repeat: Option<usize>,
    choices: Vec<String>,
    picks: usize,
    random_numbers: usize,
    /// The twin is linked with GMP.
    gmp: bool,
    /// More options for tru2c.
    pub flags: String,
    /// A workload to compare with, in place of a twin.
    pub like: Option<String>,
    /// An input small enough for pytru, if that can run the program.
    pub pytru_input: Option<String>,
    #[serde(skip)]
    pub name: String,
    #[serde(skip)]
    pub source: PathBuf,
}

impl Workload {
    pub fn all() -> io::Result<Vec<Self>> {
        let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads"))?;
        let mut sources = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        sources.retain(|path| {
            path.extension()
                .is_some_and(|extension| ["c", "h", "toml"].iter().all(|other| extension != *other))
        });
        sources.sort_by_key(|path| path.with_extension(""));
        sources.into_iter().map(Self::load).collect()
    }

    fn load(source: PathBuf) -> io::Result<Self> {
        let settings =
            toml::from_str(&fs::read_to_string(source.with_extension("toml"))?).map_err(io::Error::other)?;
        let name = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, source, ..settings })
    }

    pub fn generated(name: &str, job: &str, source: PathBuf, input: String) -> Self {
        Self { name: name.into(), job: job.into(), source, input, ..Self::default() }
    }

    pub fn group(&self) -> Group {
        match self.source.extension().and_then(|extension| extension.to_str()) {
            _ if self.like.is_some() => Group::BigValues,
            _ if self.gmp => Group::Gmp,
            Some("tru" | "truasm") => Group::Tru,
            _ => Group::Others,
        }
    }

    pub fn write_input(&self, path: &Path) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        (0..self.repeat.unwrap_or(1)).try_for_each(|_| file.write_all(self.input.as_bytes()))?;
        let mut rng = fastrand::Rng::with_seed(1);
        (0..self.picks)
            .filter_map(|_| rng.choice(&self.choices))
            .try_for_each(|text| file.write_all(text.as_bytes()))?;
        if self.random_numbers > 0 {
            (0..self.random_numbers).try_for_each(|_| write!(file, "{} ", rng.u32(1..100_000_000)))?;
            write!(file, "0")?;
        }
        file.flush()
    }
}
