"""A plan in; a map, a chart or a table out. Folium, plotly and pandas load on first use."""

from gpsched.figures.charts import COST_COLOURS, convergence_chart, cost_chart, generation_chart
from gpsched.figures.dates import date_line, date_text, dated, file_name, spoken_time
from gpsched.figures.details import fallback_line, span, trip_line, troubles, truck_name, window_line
from gpsched.figures.gantt import ChartEvent, farm_gantt, gantt_pages, gantt_rows, gantt_script, vehicle_gantt
from gpsched.figures.gantt_canvas import rows_that_fit
from gpsched.figures.geometry import site_points, trip_legs
from gpsched.figures.itinerary import Step, itinerary, partners
from gpsched.figures.map_canvas import MapExtras
from gpsched.figures.map_villages import book_villages
from gpsched.figures.maps import clicked_point, farms_map, plan_map
from gpsched.figures.result_table import DECIMALS, Column, Kind, Row, Table, shown
from gpsched.figures.results import (
    Headline,
    baseline_table,
    broken_rule_table,
    cost_table,
    distance_note,
    fallback_table,
    farm_table,
    headlines,
    headlines_in_use,
    search_notes,
    stop_table,
    unserved_table,
    vehicle_table,
)
from gpsched.figures.text import markdown_text, one_line, plotly_text, text_width
from gpsched.figures.theme import (
    ALERT,
    FONT,
    INK,
    MUTED,
    PALETTE,
    chart,
    ink_on,
    vehicle_colour,
    vehicle_colours,
)
