"""What a column's header says: its role and its unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from gpsched.i18n import N_
from gpsched.model.notes import bare_header
from gpsched.readers.cells import typed
from gpsched.readers.words import KG_PER_UNIT, WEIGHT_UNITS

ROLE_LABELS = {
    "id": N_("Id"),
    "name": N_("Name"),
    "lon": N_("Longitude"),
    "lat": N_("Latitude"),
    "position": N_("Longitude and latitude"),
    "x": N_("x on a plane"),
    "y": N_("y on a plane"),
    "grading_kg": N_("Amount to grade"),
    "precooling_kg": N_("Amount to pre-cool"),
    "unit": N_("Unit of the amounts"),
    "window_start": N_("Window start"),
    "window_end": N_("Window end"),
    "window": N_("Window"),
    "kind": N_("Depot or farm"),
    "crop": N_("Crop"),
    "picked_at": N_("Picked at"),
    "must_serve": N_("Must serve"),
    "barred_types": N_("Barred types"),
    "fallback_cost": N_("Fallback cost"),
}
UNIT_LABELS = {
    "kg": N_("kg"),
    "t": N_("tonnes"),
    "jin": N_("jin (half a kg)"),
    "wanjin": N_("10,000 jin"),
    "lb": N_("pounds"),
    "hours": N_("decimal hours (14.5 is 14:30)"),
    "hhmm": N_("hours and minutes (14.30 or 1430 is 14:30)"),
    "min": N_("minutes from midnight"),
    "days": N_("fractions of a day (0.5 is 12:00)"),
    "km": N_("km"),
    "m": N_("metres"),
}
AMOUNTS = ("grading_kg", "precooling_kg")
TIMES = ("window_start", "window_end", "window", "picked_at")
PLACES = ("lon", "lat", "position", "x", "y")
# The ways to give a place, and to give a window, the preferred one first.
Forms = tuple[tuple[str, ...], ...]
PLACE_FORMS: Forms = (("lon", "lat"), ("position",), ("x", "y"))
WINDOW_FORMS: Forms = (("window_start", "window_end"), ("window",))
# The units that can be chosen for each role.
ROLE_UNITS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(AMOUNTS, tuple(KG_PER_UNIT)),
    **dict.fromkeys(TIMES, ("hours", "hhmm", "min", "days")),
    **dict.fromkeys("xy", ("km", "m")),
}
UNIT_WORDS = WEIGHT_UNITS | {
    word: unit
    for unit, words in {
        "hours": "h hr hrs hour hours 小时",
        "min": "min mins minutes 分钟",
        "km": "km 公里 千米",
        "m": "m metres meters 米",
    }.items()
    for word in words.split()
}

_WHO = (
    "(?:farm(?:er)?s?|orchard|customer|cust|client|grower|site|node|location|place|point"
    "|order|农户|果园|果农|客户|顾客|农场|种植户|户主|地块|节点|站点|地点|需求|订单"
    "|田间)?点?的?"
)
ROW_NUMBER = "序号|序|号|顺序号|序列号|no|nr|num|number|index|serial|sn|#"
# No word may be made of others in its list, or a long header would take for ever to match.
_WISH = (
    "(?:需|待|要|拟|计划|预计|预估|预约|申请|[今明][日天]|当日|移动式?|采后|果品|水果"
    "|total|planned|expected)*"
)
_MUCH = "(?:服务|作业|处理|的|需求|需要|订单|总)*(?:数量|重量|质量|产量|果量|量|数|重)?"
_MUCH_EN = "(?:amount|weight|quantity|qty|demand|volume|load|mass|need(?:ed)?)?"
_WHEN = (
    "(?:农户|期望的?|希望的?|方便的?|预约|要求|可|最佳|分级|服务|作业|上门|到达|营业|允许|接受|时间窗"
    "|时间段|时段|时窗|窗口|时间|时刻)*"
)
_WHEN_EN = "(?:time|window|tw|service|grading|visit|arrival|preferred|available|at|of)*"
_MAP = "(?:gps|wgs84|gcj02|bd09|cgcs2000|高德|百度|腾讯|地图|地理|位置|坐标|定位|coordinates?|position)*"
_IN_DEGREES = "(?:坐标|值|度|deg(?:rees)?|dd|[en])?"


def _amount(chinese: str, english: str) -> str:
    return (
        f"{_WHO}{_WISH}(?:{_MUCH}(?:{chinese})|(?:{chinese}){_MUCH})|{_WISH}{_MUCH_EN}(?:to|for"
        f"|tobe)?(?:{english}){_MUCH_EN}"
    )


def _edge(chinese: str, english: str) -> str:
    return f"{_WHEN}(?:{chinese}){_WHEN}|{_WHEN_EN}(?:{english}){_WHEN_EN}"


# A header that is `likely` gives way to one that is `sure`, and for some roles its cells must bear it out.
_SURE = {
    "id": (
        f"{_WHO}(?:id|code|编号|编码|代码|代号)|(?:farm|customer|cust|order)(?:no|nr|number|#)|户号|农户号|订单号"
    ),
    "name": f"{_WHO}(?:name|名称|姓名|名字|名)",
    "lon": f"{_WHO}{_MAP}(?:lon|lng|long|longitude|经度|东经|东经度){_IN_DEGREES}{_MAP}x?",
    "lat": f"{_WHO}{_MAP}(?:lat|latitude|纬度|维度|北纬|北纬度){_IN_DEGREES}{_MAP}y?",
    "position": (
        f"{_WHO}{_MAP}(?:经纬度?|经度纬度|纬度经度|纬经度|(?:lon|lng|long|longitude)(?:and)?(?:lat"
        f"|latitude)|(?:lat|latitude)(?:and)?(?:lon|lng|long|longitude)){_MAP}"
    ),
    "x": "(?:坐标|coord(?:inate)?)?x(?:轴?坐标|coord(?:inate)?)?|横坐标x?",
    "y": "(?:坐标|coord(?:inate)?)?y(?:轴?坐标|coord(?:inate)?)?|纵坐标y?",
    "grading_kg": _amount("分级|分选|分拣|选果", "grading|graded?|sorting|sort"),
    "precooling_kg": _amount("预冷|冷却|打冷", "precool(?:ing|ed)?|cool(?:ing|ed)?"),
    "window_start": _edge(
        "开始|起始|时间窗起点|开启|最早(?:开始)?|最早服务开始|下限|起|从|左|早|开放|开门",
        "start(?:s|ing)?|earliest(?:start)?|from|open(?:s|ing)?|begin|ready|early|et",
    ),
    "window_end": _edge(
        "结束|截止|时间窗终点|截至|终止|最[晚迟](?:开始|结束)?|最晚服务开始|上限|止|至|到|终|右|晚|关闭|关门",
        "end(?:s|ing)?|latest(?:start)?|to|until|clos(?:es?|ing)|finish|due(?:date)?|deadline|late|lt",
    ),
    "window": (
        f"{_WHEN}(?:时间窗口?|时间段|时段|时窗|时间范围|时间区间|起止时间)(?:要求)?"
        f"|{_WHEN_EN}(?:windows?|tw|slot|timerange)"
    ),
    "kind": (
        "kind|(?:site|node|row|place)(?:type|kind)|(?:节点|地点|站点|点位?)(?:类型|类别)"
        "|depotorfarm|车场或农户"
    ),
    "crop": (
        "(?:crops?|fruit|produce)(?:name|type)?|(?:农?作物|水果|果品|农?产品)(?:名称|种类|类型"
        "|类别|品种)?|品类|果种|品名"
    ),
    "picked_at": (
        "(?:预计|计划|实际|开始)?(?:采摘|采收|收获|摘果|采果)(?:完成|开始|结束)?(?:时间|时刻|于)"
        "|(?:pick(?:ed|ing)?|harvest(?:ed|ing)?)(?:at|time)|timepicked|picked"
    ),
    "must_serve": "mustserve|必须服务",
    "barred_types": "barredtypes|禁行车型",
    "fallback_cost": "fallbackcost|兜底费用",
}
_LIKELY = {
    "name": f"{_WHO}|户名|合作社(?:名称)?|owner",
    "id": f"{ROW_NUMBER}|{_WHO}",
    "position": f"{_WHO}(?:{_MAP}|coords?|geo|xy)",
    "window": f"{_WHEN}|{_WHEN_EN}(?:hours)?",
    "kind": "类型|类别|性质|角色|属性|种类|type|role|category|是否为?车场|(?:is)?depot|车场",
    "crop": "品种|种类|类别|类型|variety|product|type|category",
    "unit": "(?:重量|计量|数量|分级量?|预冷量?)?单位|(?:weight)?units?|uom",
    "must_serve": (
        "(?:是否)?(?:优先(?:级|服务|安排|保障|农户|户)?|必须(?:服务|安排|完成|上门)?|必[保到去]|重点(?:农户|户|保障)?"
        "|加急)|(?:is|high)?priority|must(?:beserved|visit)?|mandatory|urgent"
    ),
    "barred_types": (
        "(?:禁[行用入止]|禁止(?:通行|进入)|限[行制]|不[可能](?:用|进入?|通行|到达?)|进不去|不适用)的?"
        "(?:车型|车辆(?:类型)?|车)|(?:barred|banned|excluded|forbidden)(?:vehicles?|trucks?)?(?:types?)?"
    ),
    "fallback_cost": (
        "(?:兜底|替代|备[选用]|后备|传统|不派车|未服务|不服务)(?:方[案式])?的?(?:费用?|成本|价格?)元?"
        "|fallback(?:cost|price)?(?:yuan|cny|rmb)?"
    ),
}
_PATTERNS = [
    (role, sure, re.compile(pattern))
    for sure, table in ((True, _SURE), (False, _LIKELY))
    for role, pattern in table.items()
]
# A bare t may as well head times.
_WEIGHT_WORD = "|".join(word for word in WEIGHT_UNITS if word != "t")
_ANY_AMOUNT = re.compile(
    r"(?:预[计约估]|[今明][日天]|总|果品|水果|桃子|苹果|订单|报名|采摘|采收"
    r"|(?:total|expected|estimated|fruit|harvest)[ _]?)*"
    rf"(?:(?:[数重产果]量|需求量|weight|amount|quantity|qty|yield)(?:[\W_]*(?:in )?(?:{_WEIGHT_WORD}|t))?"
    rf"|(?:多少)?(?:{_WEIGHT_WORD})[数重]?)\W*"
)
_BRACKETS = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]?")
_UNIT_AT_END = re.compile(
    r"(?:(?<![a-z])(?:in )?({})|({}))数?\W*$".format(
        "|".join(word for word in UNIT_WORDS if word.isascii()),
        "|".join(sorted((word for word in UNIT_WORDS if not word.isascii()), key=len, reverse=True)) + "|kg",
    )
)
# What may stand in brackets after an amount without being its unit.
_HARMLESS = re.compile(
    r"必[填答]题?|选填|可选|可不填|自动|填空题?|单选题?|预计|估计|预估|约|required|optional|estimated?|"
    r"|(?:[如若]?(?:没有|无|不需要?|不用)[的则就请可]*)?(?:填写?0|不填|留空)|[如若]?(?:没有|无|不需要?)|请?只?填写?数字"
)
# What a form's question has round the name of the thing that it asks for.
_QUESTION = re.compile(
    r"^[*\s]*(?:(?:q|第)?\d{1,2}(?:题[、.:]?|[、.:)])|q\d{1,2}\b)?[*\s]*"
    r"(?:请问|请?(?:填写|输入|选择|提供)|what is |please (?:enter|give) )?(?:[您你]家?的?|your )?"
    r"|(?:大[约概]|一共)?[是为有]?(?:多少|什么)?[?:*\s]*$"
)
# Columns that are known to be none of ours, so that their numbers raise no question.
OTHER_MATTERS = re.compile(
    r"电话|手机|联系|微信|身份证|邮编|卡号|账号|面积|亩|价|费|金额|元|温度|℃|°c|海拔|距离|年龄"
    r"|日期|备注|序号|组|村|phone|tel\b|mobile|contact|area|price|fee|cost|temp|date|remark"
    r"|note|zip"
)


class Meaning(NamedTuple):
    # Each role that fits, and whether it is sure.
    roles: tuple[tuple[str, bool], ...] = ()
    unit: str = ""
    # Words in brackets that may be a unit that we do not know, such as 箱.
    strange_unit: str = ""


def heads_any_amount(header: str) -> bool:
    """A column of weights that names no service, such as 斤数."""
    return bool(_ANY_AMOUNT.fullmatch(typed(bare_header(header))))


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    if len(header) > 80:
        return Meaning()
    text = typed(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).replace("_", " ")
    unit, asides = "", []
    for aside in _BRACKETS.findall(text):
        for part in re.split("[,;]", aside):
            word = re.sub(r"单位|units?|\bin\b|[\W]", "", part)
            if word in UNIT_WORDS:
                unit = UNIT_WORDS[word]
            elif not _HARMLESS.fullmatch(word):
                asides.append(word)
    text = _QUESTION.sub("", _BRACKETS.sub(" ", text).strip())
    if ending := _UNIT_AT_END.search(text):
        unit, text = UNIT_WORDS[ending[1] or ending[2]], re.sub(r"单位\W*$", "", text[: ending.start()])
    elif opening := re.match(r"(kg|tonnes|tons) (?=to|for|grad|pre)", text):
        unit, text = UNIT_WORDS[opening[1]], text[opening.end() :]
    word = re.sub(r"[^\w#]", "", _QUESTION.sub("", text))
    # 时间窗(开始) is told by its brackets, and 分级量(箱) in spite of them.
    if asides and (roles := _roles(word + "".join(asides))):
        return Meaning(roles, unit)
    roles = _roles(word) or _bilingual(word)
    no_weight = (
        "%" in typed(header) or unit not in ("", *KG_PER_UNIT) or OTHER_MATTERS.search("".join(asides))
    )
    if roles and roles[0][0] in AMOUNTS and no_weight:
        return Meaning()
    return Meaning(roles, unit, " ".join(aside for aside in asides if not _roles(aside)))


def _roles(word: str) -> tuple[tuple[str, bool], ...]:
    return tuple((role, sure) for role, sure, pattern in _PATTERNS if word and pattern.fullmatch(word))


def _bilingual(word: str) -> tuple[tuple[str, bool], ...]:
    """A header in both languages, such as “经度 Longitude”, whose halves agree."""
    english = dict(_roles(re.sub(r"[^a-z]", "", word)))
    return tuple(fit for fit in _roles(re.sub(r"[a-z]", "", word)) if fit[0] in english)
