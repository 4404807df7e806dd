"""Moved to `docsort.model_file`."""

from docsort.model_file import LANGUAGES, ClassicModel, Model, Ranges, Rule, Vectors, load_model, save_model

__all__ = ["LANGUAGES", "ClassicModel", "Model", "Ranges", "Rule", "Vectors", "load_model", "save_model"]
