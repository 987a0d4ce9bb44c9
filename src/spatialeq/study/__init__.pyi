from .results import StudyResult as StudyResult
from .results import run_study as run_study
