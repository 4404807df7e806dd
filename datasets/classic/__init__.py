"""The rendered pages that the classic method is fitted and measured on."""
