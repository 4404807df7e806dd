{% macro position(box) %}HPOS="{{ box[0] }}" VPOS="{{ box[1] }}" WIDTH="{{ box[2] - box[0] }}" HEIGHT="{{ box[3] - box[1] }}"{% endmacro %}
<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
 xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-3.xsd"
 SCHEMAVERSION="4.3">
<Description>
<MeasurementUnit>pixel</MeasurementUnit>
<sourceImageInformation><fileName>{{ path | printable }}</fileName></sourceImageInformation>
<Processing ID="ocr"><processingSoftware>
<softwareName>docsort</softwareName><softwareVersion>{{ version }}</softwareVersion>
</processingSoftware></Processing>
</Description>
<Layout>
{% for number, page, areas in pages %}
{% set size = page.size or (0, 0) %}
<Page ID="page_{{ number }}" PHYSICAL_IMG_NR="{{ page.page or number }}" WIDTH="{{ size[0] }}" HEIGHT="{{ size[1] }}">
<PrintSpace {{ position((0, 0) + size) }}>
{% for area in areas %}
{% if area.type == "table" %}
<ComposedBlock ID="table_{{ area.name }}" TYPE="table" {{ position(area.box) }}>
{% endif %}
{% for part in area.paragraphs %}
<TextBlock ID="block_{{ part.name }}" {{ position(part.box) }}{{ {"LANG": part.language, "BASEDIRECTION": part.direction, "ROTATION": angle(part.lines[0]) or none} | xmlattr }}>
{% for line in part.lines %}
{% set name = part.name ~ "_" ~ loop.index %}
<TextLine ID="line_{{ name }}" {{ position(line.box) }}>
{% for word in line.words %}
<String ID="word_{{ name }}_{{ loop.index }}" {{ position(word.box) }} CONTENT="{{ word.text | printable }}" WC="{{ '%.2f' % word.confidence }}"/>{% if not loop.last %}<SP/>{% endif +%}
{% endfor %}
</TextLine>
{% endfor %}
</TextBlock>
{% endfor %}
{% if area.type == "table" %}
</ComposedBlock>
{% endif %}
{% endfor %}
</PrintSpace>
</Page>
{% endfor %}
</Layout>
</alto>
