{% macro bbox(box) %}bbox {{ box | join(" ") }}{% endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
<title>docsort</title>
<meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
<meta name="ocr-system" content="docsort {{ version }}"/>
<meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_lang ocrp_dir ocrp_wconf"/>
</head>
<body>
{% for number, page, areas in pages %}
{# A semicolon would end the property, in quotes or not, for most readers of hOCR. #}
{% set path = page.path | printable | replace('"', "%22") | replace(";", "%3B") %}
<div class="ocr_page" id="page_{{ number }}" title="image &quot;{{ path }}&quot;; {{ bbox((0, 0) + (page.size or (0, 0))) }}; ppageno {{ (page.page or 1) - 1 }}{% if page.size %}; scan_res {{ dpi(page) }} {{ dpi(page) }}{% endif %}">
{% if page.status == "error" %}
<!-- {{ (page.reason or "") | printable | replace("--", "–") }} -->
{% endif %}
{% for area in areas %}
<div class="ocr_carea" id="block_{{ area.name }}" title="{{ bbox(area.box) }}">
{% for part in area.paragraphs %}
<p class="ocr_par" id="par_{{ part.name }}" lang="{{ part.language or 'und' }}"{% if part.direction == "rtl" %} dir="rtl"{% elif part.direction == "ttb" %} style="writing-mode: vertical-rl"{% endif %} title="{{ bbox(part.box) }}">
{% for line in part.lines %}
{% set name = part.name ~ "_" ~ loop.index %}
<span class="ocr_line" id="line_{{ name }}" title="{{ bbox(line.box) }}{% if angle(line) %}; textangle {{ angle(line) }}{% endif %}">
{%- for word in line.words %}{{ "" if loop.first else " " }}<span class="ocrx_word" id="word_{{ name }}_{{ loop.index }}" title="{{ bbox(word.box) }}; x_wconf {{ (100 * word.confidence) | round | int }}">{{ word.text | printable }}</span>{% endfor -%}
</span>
{% endfor %}
</p>
{% endfor %}
</div>
{% endfor %}
</div>
{% endfor %}
</body>
</html>
