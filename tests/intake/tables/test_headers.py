"""The headers that docs/files.md promises, and others that must not be taken for them."""

import pytest

from pilelog.intake.load_tests import CURVE
from pilelog.intake.logs import LOG
from pilelog.intake.schedules import SCHEDULE
from pilelog.intake.soils.layers import LAYERS
from pilelog.intake.surveying.surveys import SURVEY
from pilelog.intake.tables.headers import read_header
from pilelog.intake.tables.layout import Layout
from pilelog.intake.tables.understood import NO_OPTIONS

HEADERS = [
    (SCHEDULE, "pile", "Pile ID|Pile No.|Pile #|PILE_NAME|№ сваи|N сваи|Номер сваи|Свая|No"),
    (SCHEDULE, "type", "Type|Pile type|Тип сваи|Марка сваи"),
    (SCHEDULE, "borehole", "Borehole|BH|Скважина|№ скв."),
    (SCHEDULE, "x_m", "X (m)|Easting, ft|Х, м|x_mm"),
    (SCHEDULE, "y_m", "Y [m]|Northing (m)|У, м"),
    (SCHEDULE, "depth_m", "Design depth (m)|Глубина погружения, см|Глубина в метрах|DEPTH FT"),
    (SCHEDULE, "compression_kn", "Сжатие, тс|Вдавливающая нагрузка, кН|Design load (kips)"),
    (SCHEDULE, "uplift_kn", "Uplift (lbs)|Tension kN|Нагрузка на выдергивание, т"),
    (SCHEDULE, "horizontal_kn", "Lateral load (kN)|Горизонтальная нагрузка, кН"),
    (SCHEDULE, "moment_knm", "Bending moment (kN·m)|Изгибающий момент, тс·м|Момент, кНм"),
    (SCHEDULE, "min_torque_nm", "Min. torque (ft-lbs)|Крутящий момент, Н∙м|Мин. момент, кгс·м"),
    (SCHEDULE, "ground_level_m", "Ground level (m)|Отметка земли, м"),
    (SCHEDULE, "head_level_m", "Cut-off level (m)|Отметка головы, м"),
    (SCHEDULE, "predrill_depth_m", "Pilot hole depth (m)|Глубина лидерной скважины, м"),
    (SCHEDULE, "dead_kn", "Dead load (kN)|Permanent (kip)|Постоянная нагрузка, тс"),
    (SCHEDULE, "batter_deg", "Batter (deg)|Rake angle (°)|Угол наклона, град|Проектный наклон, %"),
    (SCHEDULE, "cap", "Cap|Pile cap No|Ростверк|№ куста|Марка ростверка"),
    (SCHEDULE, None, "Length (m)|Pile diameter (mm)|№ п/п|Frost depth (m)|Capacity (kN)"),
    (LOG, "torque_nm", "Torque (N·m)|TorqueNm|torque_knm|Момент, кгс*м|Mкр, H·м|T (lb-ft)"),
    (LOG, "feed_bar", "Pressure (psi)|Давление подачи, МПа|feed_psi"),
    (LOG, "return_bar", "Return pressure (bar)"),
    (LOG, "time_s", "# time_s|Elapsed (min)|Время, с|t [ms]|Time (hh:mm:ss)"),
    (LOG, "travel_m", "Travel (mm)|Ход, м"),
    (LOG, "turns", "Turns|Число оборотов|Revolutions (rev)"),
    (LOG, "rpm", "RPM|Обороты, об/мин|Speed (r/min)|Частота вращения, мин⁻¹"),
    (LOG, "crowd_kn", "Crowd (kip)|Усилие подачи, кН"),
    (LOG, "tilt_deg", "Tilt (°)|Наклон, град."),
    (LOG, None, "Engine speed (rpm)|Speed (m/min)|Torque limit (Nm)|Torque x10 Nm|T (°C)"),
    (SURVEY, "x_m", "X факт, м|As-built easting (m)|E (m)"),
    (SURVEY, "head_level_m", "Z (m)|Elevation (ft)|Фактическая отметка головы, м"),
    (SURVEY, "lat_deg", "Latitude|Широта, °|lat_deg"),
    (LAYERS, "bottom_m", "Bottom (m)|Глубина подошвы слоя, м|До, м|Depth to (m)"),
    (LAYERS, "unit_weight_kn_m3", "Unit weight (pcf)|γII, кН/м3|Удельный вес, кН/м³|ρ, г/см³"),
    (LAYERS, "phi_deg", "Friction angle|φ°|Угол внутреннего трения φ, град"),
    (LAYERS, "c_kpa", "Cohesion (kPa)|С, кПа|Удельное сцепление c, МПа"),
    (LAYERS, "il", "IL|Показатель текучести, д.е."),
    (CURVE, "load_kn", "Load (tf)|Нагрузка P, кН"),
    (CURVE, "movement_mm", "Settlement (in)|Осадка S, мм"),
]


@pytest.mark.parametrize(("form", "key", "headers"), HEADERS, ids=[row[1] for row in HEADERS])
def test_a_header_names_its_column_and_its_unit(form, key, headers):
    for text in headers.split("|"):
        layout = Layout(form, NO_OPTIONS, [read_header(text)])
        assert list(layout.places) == ([key] if key else []), text
        assert not key or not form.column(key).symbol or layout.unit(key), text


@pytest.mark.parametrize("form", [SCHEDULE, LOG, SURVEY, LAYERS, CURVE])
def test_every_key_is_its_own_header(form):
    keys = [column.key for column in form.columns]
    layout = Layout(form, NO_OPTIONS, [read_header(key) for key in keys])
    assert [layout.places[key].index for key in keys] == list(range(len(keys)))
    assert [layout.unit(key) for key in keys] == [column.unit for column in form.columns]
