"""What the words in a column of statuses or types say about a row."""

import re
from enum import IntEnum

from ...base.arrow import from_texts
from ..vocabulary import NO_VALUE, each_of, header_key, keys, plain


class Meaning(IntEnum):
    UNKNOWN = 0
    BLANK = 1
    PLAIN = 2  # says nothing against a sale, as "retail" or "active"
    SALE = 3
    RETURN = 4  # a row of its own that takes a sale back
    REFUNDED = 5  # the sale itself, taken back later
    VOID = 6
    UNFINISHED = 7
    MOVEMENT = 8
    # The rest depend on what stands beside them: a "receipt" comes from a till or a supplier.
    OUT = 9
    IN = 10
    PURCHASE = 11


# "Pending", "open" and "on hold" are absent on purpose: some systems count them, some do not.
_WORDS = {
    Meaning.SALE: "sell, income, jual, pemasukan, receita, vendida, 銷售, 매출,"
    "sale, sales, sold, sale line, sales line, item sale, pos sale, cash sale,"
    "credit sale, retail sale, payment, invoice, invoiced, sales invoice, pos invoice, tax invoice,"
    "customer invoice, out invoice, standard invoice, sales receipt, pos order, paid, completed,"
    "complete, closed, done, posted, submitted, confirmed, success, successful, succeeded, settled,"
    "captured, approved, authorized, authorised, processing, processed, fulfilled, shipped,"
    "delivered, dispatched, picked up, collected, validated, locked, finished, partially paid,"
    "partly paid, partially refunded, partial refund, unpaid, not paid, in payment, overdue,"
    "credit note issued, consolidated, to bill, to deliver, to deliver and bill, onaccount,"
    "onaccount closed, layby closed, partners/customers, partner locations/customers, Verkauf,"
    "Barverkauf, Rechnung, Ausgangsrechnung, bezahlt, abgeschlossen, gebucht, geliefert, versendet,"
    "erledigt, verkauft, fertiggestellt, vente, facture, facture client, facture standard, payé,"
    "payée, impayée, terminé, terminée, validé, validée, livré, livrée, vendu, clôturé, clôturée,"
    "comptabilisé, venta, factura, pagado, pagada, completado, completada, entregado, cerrado,"
    "vendido, cobrado, venda, fatura, pago, paga, concluído, concluída, entregue, finalizado,"
    "finalizada, vendita, fattura, scontrino, pagato, pagata, completato, consegnato, evaso,"
    "verkoop, factuur, betaald, voltooid, afgerond, geleverd, försäljning, salg, betald, betalt,"
    "faktura, sprzedaż, opłacone, zrealizowane, продажа, оплачен, выполнен, 销售, 已完成, 已支付,"
    "交易成功, 売上, 販売, 完了, selesai, lunas, berhasil, tamamlandı, teslim edildi, ödendi, 완료,"
    "결제완료, доставлен, завершен, hoàn thành, in transit, out for delivery, served, enviado,"
    "enviada, en camino, en tránsito, em trânsito, entregada, completo, confirmado, confirmada,"
    "aprobado, aprovado, aprovada, facturado, faturado, boleta, expédié, expédiée, confirmée,"
    "spedito, verzonden, zugestellt, wysłane, dostarczone, dikirim, terkirim, terjual, sukses,"
    "dibayar, belum lunas, penjualan, satış, kargoda, отправлен, 已发货, 卖家已发货, 已付款,"
    "已签收, 発送済, 배송완료, 배송중, 구매확정, 판매, đã giao",
    Meaning.RETURN: "return, returns, refund, refunds, sales return, sale return, customer return,"
    "return receipt, refund receipt, return order, pos return, credit note, credit memo,"
    "creditmemo, customer credit note, sales credit memo, sales credit note, out refund,"
    "cash refund, Retoure, Retouren, Rückgabe, Rücknahme, Warenrücknahme, Gutschrift, Erstattung,"
    "Rückerstattung, retour, retour client, avoir, facture avoir, avoir client, remboursement,"
    "note de crédit, devolución, reembolso, abono, nota de crédito, factura rectificativa,"
    "devolução, estorno, reso, rimborso, nota di credito, creditnota, creditfactuur, terugbetaling,"
    "retur, kreditnota, kreditfaktura, zwrot, возврат, 退货, 退款, 返品, 返金,"
    "iade, 반품, 환불",
    Meaning.REFUNDED: "refunded, fully refunded, returned, reversed, charged back, chargeback,"
    "erstattet, rückerstattet, zurückerstattet, retourniert, remboursé, remboursée, retourné,"
    "reembolsado, reembolsada, devuelto, devolvido, estornado, rimborsato, restituito,"
    "terugbetaald, geretourneerd, återbetald, zwrócone, 已退款, 已退货, devuelta, devolvida,"
    "dikembalikan, iade edildi, возвращен",
    Meaning.VOID: "void, voided, cancel, cancelled, canceled, cancellation, deleted, trash,"
    "removed, abandoned, aborted, Storno, storniert, Stornierung, abgebrochen, gelöscht, annulé,"
    "annulée, annulation, abandonnée, anulado, anulada, anulación, cancelado, cancelada, annullato,"
    "annullata, stornato, geannuleerd, vervallen, makulerad, annullerad, annulleret, kansellert,"
    "anulowane, anulowano, отменен, отмена, 已取消, 取消, 作废, 交易关闭, キャンセル,"
    "취소, 주문취소, iptal, iptal edildi, batal, dibatalkan, скасовано, "
    "zrušeno, peruttu, đã hủy, ملغي",
    Meaning.UNFINISHED: "draft, checkout draft, auto draft, failed, payment failed, declined,"
    "rejected, denied, error, expired, pending payment, incomplete, quote, quotation,"
    "quotation sent, estimate, pro forma, parked, saved, test, training, Entwurf, fehlgeschlagen,"
    "unsold, not sold, draft (needs to be validated), brouillon (à valider),"
    "abgelehnt, Angebot, brouillon, échoué, échouée, refusé, devis, borrador, fallido, rechazado,"
    "presupuesto, rascunho, malsucedido, falhou, recusado, orçamento, bozza, fallito, preventivo,"
    "concept, mislukt, offerte, utkast, misslyckad, szkic, черновик, 草稿, 失败, gagal",
    Meaning.MOVEMENT: "purchase receipt, purchase invoice, purchase order, purchase return,"
    "goods receipt, goods received, goods in, item receipt, material receipt, material issue,"
    "material transfer, stock in, restock, receiving, supplier delivery, supplier return,"
    "vendor return, return to vendor, return to supplier, vendor bill, vendor credit, bill,"
    "in invoice, in refund, stock entry, stock reconciliation, stock adjustment, adjustment,"
    "inventory adjustment, inventory qty adjust, positive adjmt, negative adjmt, stocktake,"
    "stock count, inventory count, opening, opening stock, opening balance, transfer, transfer in,"
    "transfer out, stock transfer, internal transfer, production, manufacture, waste, wastage,"
    "spoilage, scrap, shrinkage, damage, damaged, write-off, loss, float, Wareneingang, Einkauf,"
    "Umlagerung, Umbuchung, Inventur, Schwund, Verderb, Bruch, Abschrift, Produktion, réception,"
    "inventaire, transfert, perte, casse, ajustement, recepción, ajuste, traspaso, merma,"
    "transferencia, perda, carico, rettifica, trasferimento, scarto, inkoop, ontvangst, derving,"
    "expense, expenses, gasto, despesa, pengeluaran, 進貨, 进货, 仕入, 매입, 廃棄, 폐기,"
    "inköp, inleverans, svinn, закупка, поступление, списание, 采购, 入库, 调拨, 报损, 盘点",
    Meaning.OUT: "out, stock out, issue, goods issue, outgoing, delivery, delivery note,"
    "delivery order, delivery orders, shipment, sales shipment, order, sales order, sale order,"
    "Warenausgang, Abgang, Ausgang, Lieferung, Lieferschein, Auftrag, Bestellung, sortie,"
    "livraison, commande, bon de commande, salida, albarán, pedido, saída, scarico, ordine,"
    "levering, 出库, 出庫, 출고, keluar, çıkış, расход",
    Meaning.IN: "in, incoming, receipt, receipts, received, Zugang, Eingang, Bon, entrée, entrada,"
    "入庫, 입고, masuk, giriş, приход",
    Meaning.PURCHASE: "purchase, purchases, buy, achat, compra, acquisto, beli, pembelian, alış",
    Meaning.PLAIN: "ok, valid, normal, regular, standard, active, inactive, discontinued, archived,"
    "published, new, seasonal, current, final, provisional, actual, actuals, estimated, available,"
    "in stock, low stock, out of stock, sold out, promo, promotion, clearance, discount,"
    "discounted, full price, retail, wholesale, online, offline, web, store, in store, pos, b2b,"
    "b2c, member, guest, dine in, eat in, for here, takeaway, take out, to go, pickup, catering,"
    "subscription, product, item, service, goods, units, units sold, quantity, qty, unfulfilled,"
    "partial, fully invoiced, to invoice, nothing to invoice, upselling opportunity, aktiv,"
    "inaktiv, gültig, actif, activo, activa, ativo, ativa, attivo, actief, 正常",
}
_MEANINGS = {key: meaning for meaning, words in _WORDS.items() for key in keys(words)}
_MEANINGS |= dict.fromkeys(
    keys(each_of("not, no", "return, returned, refund, refunded, cancelled, canceled")),
    Meaning.PLAIN,
)
VOID_SPELLINGS = from_texts(
    [
        spell(word.strip())
        for word in _WORDS[Meaning.VOID].split(",")
        for spell in (str.lower, str.capitalize, str.upper)
        if word.strip() not in ("trash", "removed", "deleted", "abandoned")
    ]
)
# What a till rings up that nobody stocks, as a product's whole name or its kind; or struck off.
NOT_GOODS = (
    r"tips?|trinkgeld(?: .*)?|pourboires?|propinas?|gorjeta|mancia|fooi|dricks|napiwek|spropitné"
    r"|bahşiş|чаевые|チップ|小费|(?:\pL+ )?(?:amount|betrag|bedrag|belopp|beløp|kwota|tutar)"
    r"|(?:montant|importe|monto|importo|valor) (?:lib\pL+|livre|avulso|person\pL+)|.*金[額额]"
    r"|open (?:item|food|drink|price)|rounding|discounts?|rabatt|remise|descuento|donations?"
    r"|deposit|pfand|consigne|delivery|shipping|postage|freight|carriage|versand|porto|livraison"
    r"|env[ií]o|frete|\pL+kosten|frakt|dostawa|doprava|kargo|ongkir|доставка|送料|运费|配送费"
    r"|배송비|services?(?: [\d.,]+ ?%)?|(?:sales )?tax|vat|coupons?|e-?gift"
    r"|ship ?item|gift ?cert|oth(?:er)? ?charges?"
    r"|(?:.*[ -])?(?:fees?|gratuity|surcharges?|e?gift[ _-]?(?:card|certificate)s?|vouchers?"
    r"|(?:service|delivery|shipping|bank|cover|card|bag)[ _](?:charge|cost)s?|frais de \pL+"
    r"|(?:carte|bon|ch[eè]que)s?[ -]cadeaux?|(?:tarjeta|vale) (?:de )?regalo|buono regalo"
    r"|gastos de \pL+|taxa de \pL+|spese di \pL+|cadeaubon|presentkort|gavekort|lahjakortti"
    r"|karta podarunkowa|dárkový poukaz|hediye çeki|(?:vale|cartão)[ -]presente|商品券|礼品卡"
    r"|상품권|\pL*(?:gutscheine?|geb[uü]hr(?:en)?|versandkosten|lieferkosten|zuschlag))"
    r"(?: [^\pL]*(?:eur|usd|gbp)?[^\pL]*| \(.*\))?"
    r"|.* \((?:void|voided|cancell?ed|storniert|annulé|anulado|cancelado)\)"
)
# As in "Cancelled by customer".
_CANCELLED = tuple(keys("cancelled, canceled, voided, storniert, cancelad, anulad, annulé"))
_TENDERS = keys(
    "cash, card, credit card, debit card, cheque, paypal, e-wallet, upi, pix, bar, Karte, espèces,"
    "carte, efectivo, tarjeta, dinheiro, cartão, contanti, tunai, nakit, наличные,"
    "qr, qris, gcash, wallet, bank transfer, net banking, cod, crédito, débito"
)
_ALSO_TENDERS = keys("transfer, transferencia, credit, debit, check, invoice, bill, Rechnung")
_OPEN = keys(
    "pending, open, hold, awaiting, progress, process, preparing, ready, placed, ordered, packed,"
    "ship, shipping, delayed, backordered, offen, Bearbeitung, attente, cours, pendiente, proceso,"
    "procesando, pendente, aberto, andamento, processando, aguardando, attesa, diproses, proses,"
    "menunggu, dikemas, beklemede, hazırlanıyor, обработке, 待发货, 处理中"
)
_NEGATIONS = keys("not, no, non, nicht, não, tidak, не")
# ERPNext's document status is a number.
_DOCSTATUS = {"0": Meaning.UNFINISHED, "1": Meaning.SALE, "2": Meaning.VOID}

_TRUE = keys("true, t, yes, y, x, ja, j, wahr, oui, vrai, sí, sim, verdadero, vero, tak, да, 是")
_FALSE = keys("false, f, no, n, nein, falsch, non, faux, não, falso, nee, nej, nie, нет, 否")
_NOTHING = keys(NO_VALUE.replace("|", ",")) - {"n"}


def words_for(meaning: Meaning) -> frozenset[str]:
    return frozenset(key for key, own in _MEANINGS.items() if own == meaning)


def meanings_of(texts: list[str], heading_key: str) -> list[Meaning]:
    """The meaning of each distinct value of one column."""
    words = ["".join(filter(str.isalnum, plain(text).removeprefix("wc-"))) for text in texts]
    known = _MEANINGS | (_DOCSTATUS if heading_key == "docstatus" else {})
    if _TENDERS.intersection(words):  # ways to pay
        known |= dict.fromkeys(_TENDERS | _ALSO_TENDERS, Meaning.PLAIN)
    known |= dict.fromkeys(["", *_NOTHING], Meaning.BLANK)
    are_tenders = 2 * sum(word in _TENDERS for word in words) > len(words)
    other = Meaning.PLAIN if are_tenders else Meaning.UNKNOWN
    return [
        known.get(word, Meaning.VOID if word.startswith(_CANCELLED) else other) for word in words
    ]


def seem_to_count(texts: list[str]) -> dict[str, bool | None]:
    """A guess to propose for each value in doubt. Where goods go out, those that come in do not."""
    own = dict(zip(texts, meanings_of(texts, ""), strict=True))
    against = Meaning.IN if Meaning.OUT in own.values() else None
    return {text: own[text] != against and _seems_to_count(text) for text in texts}


def _seems_to_count(text: str) -> bool | None:
    """By its words. An open order is demand too."""
    words = re.findall(r"[^\W\d_]+", plain(text))
    found = {_MEANINGS.get(word, Meaning.UNKNOWN) for word in words}
    if _NEGATIONS.intersection(words):
        return None
    if found & {Meaning.VOID, Meaning.REFUNDED}:
        return False
    is_open = bool(_OPEN.intersection([*words, "".join(words)]))
    is_against = found & {Meaning.RETURN, Meaning.UNFINISHED, Meaning.MOVEMENT, Meaning.PURCHASE}
    return True if (is_open or found & {Meaning.SALE, Meaning.OUT}) and not is_against else None


def truth_of(text: str) -> bool | None:
    """Yes or no in any usual spelling. A blank is no, and None is neither."""
    text = text.strip()
    if text in ("1", "1.0", "1,0", "-1", "✓", "✔"):
        return True
    word = header_key(text)
    if word in _FALSE | _NOTHING or not word.strip("0"):
        return False
    return True if word in _TRUE else None
