from docsort.output.markup import hocr

__all__ = ["hocr"]
