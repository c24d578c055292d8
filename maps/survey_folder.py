"""Writes all the files of a survey."""

import json
from pathlib import Path

from maps.gis.survey_files import write_gis_files
from maps.print.survey_briefing import write_survey_briefing
from maps.store.stored_survey import BRIEFING, SUMMARY, WEB_MAP, StoredSurvey
from maps.web.survey_map import write_survey_map


def write_survey(survey: StoredSurvey, folder: Path) -> list[str]:
    """Returns its notes on them."""
    (folder / SUMMARY).write_text(json.dumps(survey.summary, allow_nan=False) + "\n", "utf-8")
    write_survey_map(survey, folder / WEB_MAP)
    return write_gis_files(survey, folder) + write_survey_briefing(survey, folder / BRIEFING)
