"""Orders that a status or a remark may have called off. They are planned all the same, with a warning."""

import re
from collections import Counter
from collections.abc import Sequence

from gpsched.i18n import _
from gpsched.readers.cells.sheets import TableFault, shortened
from gpsched.readers.cells.values import is_none, typed
from gpsched.readers.tables.column_finder import YES
from gpsched.readers.tables.report import Findings
from gpsched.readers.tables.row_reader import Entry

_CALLED_OFF = re.compile(
    r"取消|作废|废单|退[款单订费货]|已退|撤[销消回单]|(?:交易|订单|已|超时)关闭|^关闭$|^无效$|无效订?单|失效|已?删除"
    r"|已过期|拒绝|拒单|驳回|[未不]通过|[终中]止|改期|改天|延期|暂[停缓]|放弃|弃单|不用来|别来|不[来要做用去卖]了"
    r"|cancel|refund|\bvoid|withdr[ae]w|revoked|rejected|declined|deleted|expired|postponed|called off"
    r"|^closed$|(?:order|trade)[ _]closed"
)
_DENIED = re.compile(
    r"(?:[未不无勿别]|没有?|不[可能要得]|\bno[tn]?[ -])(?:申请)?"
    r"(?:取消|退[款单订费货]|撤销|作废|cancel|refund)"
)
_STATUS_HEADER = re.compile(r"状态|审核|审批|status|\bstate\b")
_VALID_HEADER = re.compile(r"(?:是否)?(?:有效|确认|参加)|(?:is ?)?(?:valid|active|confirmed)")
_IN_FORCE = re.compile(
    r"正常|有效|成功|通过|同意|确认|已[支付预下报接受排安派审提]|待[服处安派发分预上作排]|进行|新|未(?:退|取消|开始|派|安排)|无退"
    r"|\bok|confirm|\bpaid|\bactive|\bopen|\bnew|accept|approv|book|schedul"
)
_MOST_NAMED = 12


def _calls_off(header: str, text: str, usual: str | None) -> bool:
    """`usual` is what most orders have, in a column of statuses."""
    if _CALLED_OFF.search(_DENIED.sub("", text)):
        return True
    if _CALLED_OFF.search(header) and not _STATUS_HEADER.search(header):
        # 是否取消, 退款金额 or 取消时间.
        return bool(YES.fullmatch(text) or re.match(r"\D?[0.]*[1-9]", text))
    if _VALID_HEADER.fullmatch(header):
        return text in ("否", "no", "n", "false", "0", "×")
    return usual not in (None, text) and not is_none(text) and not _IN_FORCE.search(text)


def warn_of_called_off(entries: Sequence[Entry], findings: Findings) -> None:
    """One warning for each text, which names its farms."""
    orders = [entry for entry in entries if entry.site.services]
    statuses: dict[str, Counter[str]] = {}
    for header, text in (note for entry in orders for note in entry.site.notes):
        if _STATUS_HEADER.search(typed(header)):
            statuses.setdefault(header, Counter())[typed(text)] += 1
    usual = {header: counts.most_common(1)[0][0] for header, counts in statuses.items()}
    groups: dict[tuple[str, str, str, str], list[Entry]] = {}
    for entry in orders:
        for header, text in (("", entry.site.name), *entry.site.notes):
            if _calls_off(typed(header), typed(text), usual.get(header)):
                groups.setdefault((entry.sheet.file, entry.sheet.name, header, text), []).append(entry)
                break
    for (file, sheet, header, text), group in groups.items():
        names = [f"{e.site.id} ({e.site.name})" if e.site.name else e.site.id for e in group[:_MOST_NAMED]]
        farms = _(", ").join(names + ["…"] * (len(group) > _MOST_NAMED))
        message = _("The order may be cancelled, but it is planned: farm {farms}.").format(farms=farms)
        rows = tuple(entry.row for entry in group) if len(group) > 1 else ()
        remedy = _("Delete the row if so.")
        findings.warnings.append(
            TableFault(message, remedy, file, sheet, group[0].row, header, shortened(text), rows=rows)
        )
