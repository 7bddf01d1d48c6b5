"""The farm table's columns, each declared once.

The reader, the grid, the template and the workbook, the stored day and the plan's JSON all follow this table.
"""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

from gpsched.i18n import N_
from gpsched.model import Site
from gpsched.readers.cells import forms as cell_forms
from gpsched.readers.cells.forms import CellForm
from gpsched.readers.tables.header_words import (
    IN_DEGREES,
    MAP,
    ROW_NUMBER,
    WHEN,
    WHEN_EN,
    WHO,
    amount_words,
    edge_words,
)

_DEFAULTS: dict[str, Any] = {field.name: field.default for field in fields(Site)}


@dataclass(frozen=True)
class FarmColumn:
    # Its header in the clean form, and its role in `--column`.
    key: str
    label: str
    # The attribute of `Site`. Empty for a column that only helps to read others.
    field: str = ""
    form: CellForm = cell_forms.TEXT
    # Patterns of its headers. One that is `likely` gives way to one that is `sure`.
    sure: str = ""
    likely: str = ""
    # Its header in the grid and in workbooks, where the label is too long for that.
    heading: str = ""
    # Its header in workbooks, where that must name a unit.
    sheet_heading: str = ""
    # For the template's second sheet.
    guidance: str = ""
    example: str = ""
    # A farm's cell that is read by itself, and that files have only if some farm uses it.
    optional: bool = False
    # The kind of table that has it, if only one kind does.
    geographic: bool | None = None
    # Files have it among `Site.notes`, under the header that it came with.
    in_notes: bool = False
    # A plan's JSON is passed around, so it holds nothing by which to reach a farmer.
    in_plan: bool = True
    # A change to it may change which plan is best.
    searched: bool = True
    # Dispatchers look at it every day, so the grid has it on the left.
    daily: bool = False

    @property
    def default(self) -> Any:
        return _DEFAULTS[self.field]

    def value(self, site: Site) -> Any:
        return getattr(site, self.field)

    def cell(self, site: Site) -> str | float:
        """As the clean form has it, in no language."""
        return self.form.write(self.value(site))

    def is_used(self, sites: Iterable[Site]) -> bool:
        return any(self.value(site) != self.default for site in sites)


_DECLARED = (
    FarmColumn(
        "id",
        N_("Id"),
        field="id",
        form=cell_forms.TEXT,
        sure=(
            f"{WHO}(?:id|code|编号|编码|代码|代号)|(?:farm|customer|cust|order)(?:no|nr|number|#)|户号|农户号|订单号"
        ),
        likely=(f"{ROW_NUMBER}|{WHO}"),
        guidance=N_("Different for each row. Letters and leading zeros are kept."),
        example="007",
        daily=True,
    ),
    FarmColumn(
        "name",
        N_("Name"),
        field="name",
        form=cell_forms.TEXT,
        sure=(f"{WHO}(?:name|名称|姓名|名字|名)"),
        likely=(f"{WHO}|户名|合作社(?:名称)?|owner"),
        guidance=N_("Optional. Shown on the map and the drivers' sheets."),
        daily=True,
        searched=False,
    ),
    FarmColumn(
        "lon",
        N_("Longitude"),
        field="x",
        form=cell_forms.COORDINATE,
        sure=(f"{WHO}{MAP}(?:lon|lng|long|longitude|经度|东经|东经度){IN_DEGREES}{MAP}x?"),
        guidance=N_("In degrees, from a GPS device, Amap or Baidu."),
        example="109.4269",
        geographic=True,
    ),
    FarmColumn(
        "lat",
        N_("Latitude"),
        field="y",
        form=cell_forms.COORDINATE,
        sure=(f"{WHO}{MAP}(?:lat|latitude|纬度|维度|北纬|北纬度){IN_DEGREES}{MAP}y?"),
        guidance=N_("In degrees. Take every row from the same source."),
        example="35.7620",
        geographic=True,
    ),
    FarmColumn(
        "position",
        N_("Longitude and latitude"),
        sure=(
            f"{WHO}{MAP}(?:经纬度?|经度纬度|纬度经度|纬经度|(?:lon|lng|long|longitude)(?:and)?(?:lat"
            f"|latitude)|(?:lat|latitude)(?:and)?(?:lon|lng|long|longitude)){MAP}"
        ),
        likely=(f"{WHO}(?:{MAP}|coords?|geo|xy)"),
    ),
    FarmColumn(
        "x",
        N_("x on a plane"),
        field="x",
        form=cell_forms.COORDINATE,
        sure=("(?:坐标|coord(?:inate)?)?x(?:轴?坐标|coord(?:inate)?)?|横坐标x?"),
        heading="x",
        guidance=N_("In km on a plane."),
        example="12.5",
        geographic=False,
    ),
    FarmColumn(
        "y",
        N_("y on a plane"),
        field="y",
        form=cell_forms.COORDINATE,
        sure=("(?:坐标|coord(?:inate)?)?y(?:轴?坐标|coord(?:inate)?)?|纵坐标y?"),
        heading="y",
        guidance=N_("In km on a plane."),
        example="-3",
        geographic=False,
    ),
    FarmColumn(
        "grading_kg",
        N_("Amount to grade"),
        field="grading_kg",
        form=cell_forms.WEIGHT,
        sure=(amount_words("分级|分选|分拣|选果", "grading|graded?|sorting|sort")),
        heading=N_("Grading"),
        sheet_heading=N_("Grading (kg)"),
        guidance=N_("Leave it empty if there is none."),
        example="1200",
        daily=True,
    ),
    FarmColumn(
        "precooling_kg",
        N_("Amount to pre-cool"),
        field="precooling_kg",
        form=cell_forms.WEIGHT,
        sure=(amount_words("预冷|冷却|打冷", "precool(?:ing|ed)?|cool(?:ing|ed)?")),
        heading=N_("Pre-cooling"),
        sheet_heading=N_("Pre-cooling (kg)"),
        guidance=N_("Leave it empty if there is none."),
        example="800",
        daily=True,
    ),
    FarmColumn(
        "unit",
        N_("Unit of the amounts"),
        likely=("(?:重量|计量|数量|分级量?|预冷量?)?单位|(?:weight)?units?|uom"),
    ),
    FarmColumn(
        "window_start",
        N_("Window start"),
        field="window_start_min",
        form=cell_forms.TIME,
        sure=(
            edge_words(
                "开始|起始|时间窗起点|开启|最早(?:开始)?|最早服务开始|下限|起|从|左|早|开放|开门",
                "start(?:s|ing)?|earliest(?:start)?|from|open(?:s|ing)?|begin|ready|early|et",
            )
        ),
        guidance=N_("The earliest start of work. For a depot, when it opens."),
        example="14:30",
        daily=True,
    ),
    FarmColumn(
        "window_end",
        N_("Window end"),
        field="window_end_min",
        form=cell_forms.TIME,
        sure=(
            edge_words(
                "结束|截止|时间窗终点|截至|终止|最[晚迟](?:开始|结束)?|最晚服务开始|上限|止|至|到|终|右|晚|关闭|关门",
                "end(?:s|ing)?|latest(?:start)?|to|until|clos(?:es?|ing)|finish|due(?:date)?|deadline|late|lt",
            )
        ),
        guidance=N_("The latest start of work. For a depot, when it closes."),
        example="16:00",
        daily=True,
    ),
    FarmColumn(
        "window",
        N_("Window"),
        sure=(
            f"{WHEN}(?:时间窗口?|时间段|时段|时窗|时间范围|时间区间|起止时间)(?:要求)?"
            f"|{WHEN_EN}(?:windows?|tw|slot|timerange)"
        ),
        likely=(f"{WHEN}|{WHEN_EN}(?:hours)?"),
    ),
    FarmColumn(
        "kind",
        N_("Depot or farm"),
        field="is_depot",
        form=cell_forms.KIND,
        sure=(
            "kind|(?:site|node|row|place)(?:type|kind)|(?:节点|地点|站点|点位?)(?:类型|类别)"
            "|depotorfarm|车场或农户"
        ),
        likely=("类型|类别|性质|角色|属性|种类|type|role|category|是否为?车场|(?:is)?depot|车场"),
        heading=N_("Kind"),
        guidance=N_("“depot” where trucks start and end. Empty means a farm."),
        in_plan=False,
    ),
    FarmColumn(
        "crop",
        N_("Crop"),
        field="crop",
        form=cell_forms.CROP,
        sure=(
            "(?:crops?|fruit|produce)(?:name|type)?|(?:农?作物|水果|果品|农?产品)(?:名称|种类|类型"
            "|类别|品种)?|品类|果种|品名"
        ),
        likely=("品种|种类|类别|类型|variety|product|type|category"),
        guidance=N_("Optional. One of the crops in the settings."),
    ),
    FarmColumn(
        "picked_at",
        N_("Picked at"),
        field="picked_at_min",
        form=cell_forms.TIME_OR_NONE,
        sure=(
            "(?:预计|计划|实际|开始)?(?:采摘|采收|收获|摘果|采果)(?:完成|开始|结束)?(?:时间|时刻|于)"
            "|(?:pick(?:ed|ing)?|harvest(?:ed|ing)?)(?:at|time)|timepicked|picked"
        ),
        guidance=N_("Optional. Empty means the window's start."),
        example="13:00",
    ),
    FarmColumn(
        "must_serve",
        N_("Must serve"),
        field="must_serve",
        form=cell_forms.TICK,
        sure=("mustserve|必须服务"),
        likely=(
            "(?:是否)?(?:优先(?:级|服务|安排|保障|农户|户)?|必须(?:服务|安排|完成|上门)?|必[保到去]|重点(?:农户|户|保障)?"
            "|加急)|(?:is|high)?priority|must(?:beserved|visit)?|mandatory|urgent"
        ),
        guidance=N_("Optional. “yes” puts the farm first."),
        optional=True,
        daily=True,
    ),
    FarmColumn(
        "barred_types",
        N_("Barred types"),
        field="barred_types",
        form=cell_forms.VEHICLE_TYPES,
        sure=("barredtypes|禁行车型"),
        likely=(
            "(?:禁[行用入止]|禁止(?:通行|进入)|限[行制]|不[可能](?:用|进入?|通行|到达?)|进不去|不适用)的?"
            "(?:车型|车辆(?:类型)?|车)|(?:barred|banned|excluded|forbidden)(?:vehicles?|trucks?)?(?:types?)?"
        ),
        guidance=N_("Optional. Vehicle types that cannot get there, with “;” between."),
        optional=True,
    ),
    FarmColumn(
        "fallback_cost",
        N_("Fallback cost"),
        field="fallback_cost",
        form=cell_forms.YUAN,
        sure=("fallbackcost|兜底费用"),
        likely=(
            "(?:兜底|替代|备[选用]|后备|传统|不派车|未服务|不服务)(?:方[案式])?的?(?:费用?|成本|价格?)元?"
            "|fallback(?:cost|price)?(?:yuan|cny|rmb)?"
        ),
        guidance=N_("Optional. Yuan if no truck comes. Empty means by the kg."),
        optional=True,
    ),
    FarmColumn(
        "village",
        N_("Village"),
        field="village",
        form=cell_forms.TEXT,
        in_notes=True,
        in_plan=False,
        searched=False,
        daily=True,
    ),
    FarmColumn(
        "phone",
        N_("Phone"),
        field="phone",
        form=cell_forms.TEXT,
        in_notes=True,
        in_plan=False,
        searched=False,
        daily=True,
    ),
)
FARM_COLUMNS = {column.key: column for column in _DECLARED}
OPTIONAL_COLUMNS = tuple(column for column in _DECLARED if column.optional)


def site_columns(geographic: bool) -> list[FarmColumn]:
    """One column for each field that a table of this kind fills."""
    return [column for column in _DECLARED if column.field and column.geographic in (None, geographic)]


def leading_keys(geographic: bool) -> tuple[str, ...]:
    """The columns that every clean form starts with."""
    return tuple(
        column.key for column in site_columns(geographic) if not (column.optional or column.in_notes)
    )


def as_searched(site: Site) -> Site:
    """Without all that no search reads, so that two such sites are equal if they plan alike."""
    unread = [column.field for column in _DECLARED if not column.searched]
    unread += ["other_notes", "approximate", "book_number", "order_id", "lot"]
    return replace(site, **{name: _DEFAULTS[name] for name in unread})


def stored_fields(columns: Iterable[FarmColumn]) -> dict[str, Any]:
    """Their fields as pydantic declares them, in `Site`'s order. What older files may lack has a default."""
    by_field = {column.field: column for column in columns}
    ordered = (by_field[name] for name in _DEFAULTS if name in by_field)
    return {
        column.field: (column.form.stored, column.default if column.optional or column.in_notes else ...)
        for column in ordered
    }
