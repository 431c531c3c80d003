"""What the words in a column of statuses or types say about a row."""

from enum import IntEnum

from ...base.arrow import from_texts
from ..vocabulary import header_key, keys, plain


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
    Meaning.SALE: "sale, sales, sold, sale line, sales line, item sale, pos sale, cash sale,"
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
    "결제완료, доставлен, завершен, hoàn thành",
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
    "terugbetaald, geretourneerd, återbetald, zwrócone, 已退款, 已退货",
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
    "draft (needs to be validated), brouillon (à valider),"
    "abgelehnt, Angebot, brouillon, échoué, échouée, refusé, devis, borrador, fallido, rechazado,"
    "presupuesto, rascunho, malsucedido, falhou, recusado, orçamento, bozza, fallito, preventivo,"
    "concept, mislukt, offerte, utkast, misslyckad, szkic, черновик, 草稿, 失败",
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
    "inköp, inleverans, svinn, закупка, поступление, списание, 采购, 入库, 调拨, 报损, 盘点",
    Meaning.OUT: "out, stock out, issue, goods issue, outgoing, delivery, delivery note,"
    "delivery order, delivery orders, shipment, sales shipment, order, sales order, sale order,"
    "Warenausgang, Abgang, Ausgang, Lieferung, Lieferschein, Auftrag, Bestellung, sortie,"
    "livraison, commande, bon de commande, salida, albarán, pedido, saída, scarico, ordine,"
    "levering, 出库",
    Meaning.IN: "in, incoming, receipt, receipts, received, Zugang, Eingang, Bon, entrée, entrada",
    Meaning.PURCHASE: "purchase, purchases, achat, compra, acquisto",
    Meaning.PLAIN: "ok, valid, normal, regular, standard, active, inactive, discontinued, archived,"
    "published, new, seasonal, current, final, provisional, actual, actuals, estimated, available,"
    "in stock, low stock, out of stock, sold out, promo, promotion, clearance, discount,"
    "discounted, full price, retail, wholesale, online, offline, web, store, in store, pos, b2b,"
    "b2c, member, guest, dine in, eat in, for here, takeaway, take out, to go, pickup, catering,"
    "subscription, product, item, service, goods, units, units sold, quantity, qty, unfulfilled,"
    "partial, fully invoiced, to invoice, nothing to invoice, upselling opportunity, aktiv,"
    "inaktiv, gültig, actif, activo, ativo, attivo, actief, 正常",
}
_MEANINGS = {key: meaning for meaning, words in _WORDS.items() for key in keys(words)}
VOID_SPELLINGS = from_texts(
    [
        spell(word.strip())
        for word in _WORDS[Meaning.VOID].split(",")
        for spell in (str.lower, str.capitalize, str.upper)
        if word.strip() not in ("trash", "removed", "deleted", "abandoned")
    ]
)
# What a till rings up that nobody stocks, as a product's whole name or its kind.
NOT_GOODS = (
    r"tips?|gratuity|trinkgeld|pourboires?|propinas?|gorjeta|mancia|fooi|custom amount|rounding"
    r"|open (?:item|amount)|discounts?|rabatt|remise|descuento|donations?|deposit|pfand|consigne"
    r"|delivery|shipping|postage|freight|carriage|versand|porto|livraison|env[ií]o|frete|services?"
    r"|(?:sales )?tax|vat|coupons?|(?:.*[ -])?(?:fees?|surcharges?|gift[ _-]?(?:card|certificate)s?"
    r"|(?:service|delivery|shipping|bank|cover|card)[ _](?:charge|cost)s?|vouchers?|frais de \pL+"
    r"|(?:carte|bon|ch[eè]que)s?[ -]cadeaux?|(?:tarjeta|vale) (?:de )?regalo|buono regalo"
    r"|gastos de \pL+|taxa de \pL+|spese di \pL+|cadeaubon|presentkort|gavekort"
    r"|\pL*(?:gutscheine?|geb[uü]hr(?:en)?|versandkosten|lieferkosten|zuschlag))"
    r"(?: [^\pL]*(?:eur|usd|gbp)?[^\pL]*| \(.*\))?"
)
# What databases and spreadsheets write for a blank.
PLACEHOLDERS = r"null|none|nil|nan|#?n/a|<na>|\\N|undefined|unknown|[-?]+|#\pL+[!?]|#nv|\(\pL+\)"
_CANCELLED = tuple(keys("cancelled, canceled, voided, storniert"))  # "Cancelled by customer"
_TENDERS = keys(
    "cash, card, credit card, debit card, cheque, paypal, e-wallet, upi, pix, bar, Karte, espèces,"
    "carte, efectivo, tarjeta, dinheiro, cartão, contanti, tunai, nakit, наличные"
)
_ALSO_TENDERS = keys("transfer, transferencia, credit, debit, check, invoice, bill, Rechnung")
# ERPNext's document status is a number.
_DOCSTATUS = {"0": Meaning.UNFINISHED, "1": Meaning.SALE, "2": Meaning.VOID}

_TRUE = keys("true, t, yes, y, x, ja, j, wahr, oui, vrai, sí, sim, verdadero, vero, tak, да, 是")
_FALSE = keys("false, f, no, n, nein, falsch, non, faux, não, falso, nee, nej, nie, нет, 否")
_NOTHING = keys("na, nan, null, none, nat")


def meanings_of(texts: list[str], heading_key: str) -> list[Meaning]:
    """The meaning of each distinct value of one column."""
    words = ["".join(filter(str.isalnum, plain(text).removeprefix("wc-"))) for text in texts]
    known = _MEANINGS | (_DOCSTATUS if heading_key == "docstatus" else {})
    if _TENDERS.intersection(words):  # ways to pay
        known |= dict.fromkeys(_TENDERS | _ALSO_TENDERS, Meaning.PLAIN)
    known |= dict.fromkeys(["", *_NOTHING], Meaning.BLANK)
    return [
        known.get(word, Meaning.VOID if word.startswith(_CANCELLED) else Meaning.UNKNOWN)
        for word in words
    ]


def truth_of(text: str) -> bool | None:
    """Yes or no in any usual spelling. A blank is no, and None is neither."""
    text = text.strip()
    if text in ("1", "1.0", "1,0", "-1", "✓", "✔"):
        return True
    word = header_key(text)
    if word in _FALSE | _NOTHING or not word.strip("0"):
        return False
    return True if word in _TRUE else None
