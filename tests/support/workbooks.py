"""Workbooks as a spreadsheet saves them."""

import io

import openpyxl


def workbook(*sheets, hidden=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for index, lines in enumerate(sheets):
        sheet = book.create_sheet()
        sheet.sheet_state = "hidden" if index in hidden else "visible"
        for line in lines:
            sheet.append(line)
    book.save(file)
    return file.getvalue()
